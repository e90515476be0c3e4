# R from a line list, which has a row for each case. The cases are SIMULATED from a renewal process
# whose R falls from 2.2 to 0.6 on 25 March. Three have no date of onset, and are left out.
cordon: 1
title: R from a line list

data:
  - file: simulated/line_list.csv
    columns: {date: onset}
    duplicates: count                   # rows a day, as new_cases
    total: Both districts               # leave out for an estimate in each district

model:
  plugin: cori
  serial_interval: {mean: 5, sd: 2}     # days

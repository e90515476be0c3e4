# R over time, with credible intervals. The data are SIMULATED, by simulated/outbreak.yaml: the true
# R falls from 2 to 0.7 on 31 March, and rises again on 15 May. Counting in whole days makes the
# estimate about 5% too high while cases double twice a week.
#
# For your own data, name any file with a column of dates and one of cases, and give your
# disease's serial interval.
cordon: 1
title: R in a simulated outbreak

data:
  - {file: simulated/simulated_cases.csv}

model:
  plugin: cori
  series: new_cases
  serial_interval: {mean: 5, sd: 4.5}   # days
  window: 7

# Or from the growth rate, given the latent and infectious periods:
#   --set 'model={plugin: seir_r, latent_stages: 0, gamma: 0.2, unbiased: true}'

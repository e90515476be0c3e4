# Kochańczyk and Lipniacki (2020), Figure 2: each country's path in the plane of mobility and R,
# with its tests per case. The paths are in paths.csv.
cordon: 1
title: Mobility and R in Europe and Australasia

data:
  - file: owid_2020-07-06/owid-covid-data.csv
    keep: [cases, deaths]
    period: {to: 2020-06-26}            # the paper's copy ended here
    empty: zero
    corrections:                        # the authors': zero, or the mean of the days on either side
      - {region: France, date: 2020-05-07, new_cases: 866}
      - {region: France, date: 2020-05-29, new_cases: 394}
      - {region: France, date: 2020-06-03, new_cases: 0}
      - {region: Ireland, date: 2020-05-15, new_cases: 144}
      - {region: Portugal, date: 2020-05-03, new_cases: 0}
      - {region: Spain, date: 2020-04-19, new_cases: 0}
      - {region: Spain, date: 2020-05-22, new_cases: 474}
      - {region: Spain, date: 2020-05-25, new_cases: 0}
      - {region: United Kingdom, date: 2020-05-21, new_cases: 0}
  - {file: owid_2020-07-06/covid-testing-all-observations.csv}
  - {file: google_2020-06-19/Global_Mobility_Report.csv}
regions: [Austria, Belgium, Bulgaria, Croatia, Czechia, Denmark, Finland, France, Germany, Greece,
          Hungary, Ireland, Italy, Netherlands, Norway, Poland, Portugal, Romania, Serbia, Slovakia,
          Spain, Sweden, Switzerland, United Kingdom,
          Australia, Japan, New Zealand, South Korea, Taiwan]

model:
  plugin: seir_r
  series: cases
  close_gaps: true                      # the authors' windows count rows, not days
  start_above: 99                       # from the hundredth case
  holidays: countries/holidays.csv

analyses:
  paths:
    plugin: derive
    where:
      - date <= 2020-06-17
      - region != "Spain" or date <= 2020-05-11     # its later counts look unreliable
      - not is_missing(R)
  latest:
    plugin: summarize
    from: paths
    by: region
    columns: {date: last(date), R: last(R), lowest_R: min(R)}

plots:
  plane:
    title: Each region's path in the plane of mobility and R
    caption: A dot marks the latest day.
    from: paths
    kind: paths
    x: lagged_mobility
    y: R
    panels: region
    y_axis: {scale: log}
  testing: {from: paths, y: tests_per_case, panels: region, y_axis: {scale: log}}

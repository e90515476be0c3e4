# Gallic, Lubrano and Michel (2021, working paper), Table 8.
cordon: 1
title: R0 from the first case until a week into strict measures
data:
  - file: jhu_2021-01-17/time_series_covid19_confirmed_global.csv
model: {plugin: exponential_growth, series: cases, serial_interval: {mean: 7.5, sd: 3.4}}
cases:
  scenario: gallic_first_reaction.yaml
  bind: {regions: region, period.to: strict + 7}

# Gallic, Lubrano and Michel (2021, working paper), Table 9.
cordon: 1
title: R at the start of the second wave
data:
  - file: jhu_2021-01-17/time_series_covid19_confirmed_global.csv
model: {plugin: exponential_growth, series: cases, rebase: true}
cases:
  scenario: gallic_summer_troughs.yaml
  table: windows
  bind: {regions: region, period.from: start, period.to: end}

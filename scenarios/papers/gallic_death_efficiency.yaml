# Gallic, Lubrano and Michel (2021, working paper), Tables 12 and 14.
cordon: 1
extends: gallic_case_efficiency.yaml
title: The share of deaths that a tamed epidemic would have had
data:
  - file: jhu_2021-01-17/time_series_covid19_deaths_global.csv
  - file: gallic_populations.csv
model: {series: deaths}
cases:
  - name: standard
    regions: [NLD, DNK, GBR, ESP, ITA, DEU, FRA]
  - name: revised series # January's file differs by up to 613 deaths, and does not match.
    regions: [SWE]
    data.0.file: jhu_2021-05-10/time_series_covid19_deaths_global.csv

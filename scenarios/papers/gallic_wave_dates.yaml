# Gallic, Lubrano and Michel (2022), Table 5.
cordon: 1
title: The first two waves of deaths in ten European countries
data:
  - file: jhu_2021-05-10/time_series_covid19_deaths_global.csv
  - file: gallic_populations.csv # The authors' round figures (working paper, footnote 9).
period: {from: 2020-01-22, to: 2021-03-31}
model:
  plugin: waves
  series: deaths
  span: 0.2
  split: 2020-07-21
  per: 1e7 # The paper's "per 100,000" is a misprint.
  start_above: 1
cases:
  - name: standard
    regions: [GBR, ITA, DEU, FRA, SWE, BEL, NLD, IRL, DNK]
  - name: wider span # Spain withdrew 1,918 deaths on 25 May 2020.
    regions: [ESP]
    model.span: 0.25

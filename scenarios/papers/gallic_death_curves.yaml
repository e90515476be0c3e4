# Gallic, Lubrano and Michel (2022), Table 7. It cuts R off after two decimals, without rounding.
cordon: 1
title: Double sigmoids of deaths, and the reproduction numbers that they imply
data:
  - file: jhu_2021-05-10/time_series_covid19_deaths_global.csv
  - file: gallic_populations.csv
model:
  plugin: growth_curve
  series: deaths
  per: 1e7
  curve: [gompertz, richards]
  waves: 2
  split: 2020-08-07
  r_above: 0 # The paper also reads R where the curve has less than a death a day.
cases:
  # The fits end where the second wave does under a narrower span than that of Table 5.
  scenario: gallic_wave_dates.yaml
  set: {model.span: 0.1}
  bind:
    regions: region
    # Three countries begin two days early. The paper gives no rule; this matches its table.
    period.from: start1 - if(among(region, "DEU", "SWE", "DNK"), 2, 0)
    model.r_from: start1 + 18 - if(among(region, "DEU", "SWE", "DNK"), 2, 0)
    period.to: end2

# Kochańczyk and Lipniacki (2020), Figure 1: what had each country lost by 17 June 2020, in mobility
# and in lives? For another day: --set period.to=2020-05-10
cordon: 1
title: Lockdown against deaths in Europe and Australasia

data:
  - {file: owid_2020-07-06/owid-covid-data.csv, keep: [cases, deaths], empty: zero}
  - {file: google_2020-06-19/Global_Mobility_Report.csv}
  - {file: countries/regions.csv}       # the authors' populations
regions: [Austria, Belgium, Bulgaria, Croatia, Czechia, Denmark, Finland, France, Germany, Greece,
          Hungary, Ireland, Italy, Netherlands, Norway, Poland, Portugal, Romania, Serbia, Slovakia,
          Spain, Sweden, Switzerland, United Kingdom,
          Australia, Japan, New Zealand, South Korea, Taiwan]
period: {from: 2020-02-15, to: 2020-06-17}

model:
  plugin: mobility_cost
  holidays: countries/holidays.csv
  # The authors count mobility only on days that have a row in the file of cases. Without this
  # (--set model.only_days_with=null), Poland, Czechia and Greece join the optimal front.
  only_days_with: new_cases

analyses:
  countries: {plugin: join, with: countries/regions.csv, on: region, columns: group}
  optimal:
    plugin: pareto
    from: countries
    where: group == "europe"
    minimize: [cumulative_mobility_reduction, deaths_per_million]
  pessimal:
    plugin: pareto
    from: countries
    where: group == "europe"
    maximize: [cumulative_mobility_reduction, deaths_per_million]
  correlation: {plugin: correlate, x: cumulative_mobility_reduction, y: log(deaths_per_million)}

plots:
  fronts:
    title: Each country's path, and Europe's fronts
    from: paths
    kind: paths
    x: cumulative_mobility_reduction
    y: deaths_per_million
    by: region
    y_axis: {scale: log, min: 0.1}
    layers:
      - {from: optimal, kind: lines, by: date, name: Optimal front, line: dotted}
      - {from: pessimal, kind: lines, by: date, name: Pessimal front, line: dashed}

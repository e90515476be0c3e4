# Kochańczyk and Lipniacki (2020), Figure 5: the larger countries of the Americas and the ten most
# populous US states, in the plane of lost mobility and deaths, beside Europe's fronts of 17 June.
cordon: 1
title: Lockdown against deaths in the Americas

data:
  - {file: owid_2020-07-06/owid-covid-data.csv, keep: [cases, deaths], empty: zero}
  - {file: covidtracking_2020-06-26/daily.csv, keep: [cases, deaths], empty: zero}
  - {file: google_2020-06-19/Global_Mobility_Report.csv}
  - {file: countries/regions.csv}       # the authors' populations
regions: [Argentina, Bolivia, Brazil, Canada, Chile, Colombia, Ecuador, Mexico, Peru,
          California, Florida, {Georgia: US-GA}, Illinois, Michigan, New York, North Carolina, Ohio,
          Pennsylvania, Texas]
period: {from: 2020-02-15, to: 2020-06-17}

model:
  plugin: mobility_cost
  holidays: countries/holidays.csv
  only_days_with: new_cases             # see country_fronts.yaml

analyses:
  ranking: {plugin: rank, maximize: [cumulative_mobility_reduction, deaths_per_million]}
  europe_optimal: {plugin: derive, from: {scenario: country_fronts.yaml, table: optimal}}
  europe_pessimal: {plugin: derive, from: {scenario: country_fronts.yaml, table: pessimal}}

plots:
  fronts:
    title: Each region's path, beside Europe's fronts
    from: paths
    kind: paths
    x: cumulative_mobility_reduction
    y: deaths_per_million
    by: region
    y_axis: {scale: log, min: 1}
    layers:
      - {from: europe_optimal, kind: lines, name: Europe's optimal front, line: dotted}
      - {from: europe_pessimal, kind: lines, name: Europe's pessimal front, line: dashed}

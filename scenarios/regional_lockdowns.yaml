# The same rule for closing, applied to the whole country or in each region. The numbers are invented.
cordon: 1
title: Regional against national lockdowns
model:
  plugin: compartments
  dimensions: {region: {file: regions/regions.csv}}
  contacts: # The share of their time that the people of one region spend in another.
    goes: {over: region, file: regions/time_spent.csv}
    comes: {over: region, file: regions/time_spent.csv, transpose: true}
  parameters:
    N: {file: regions/regions.csv}
    seed: {file: regions/regions.csv}
    r0: {file: regions/regions.csv}
  controls: {closure: {by: region}}
  initial: {S: N - I, E: 0, I: seed, R: 0}
  flows:
    S -> E: S * goes(r0 / 5 * (1 - closure) * comes(I) / comes(N))
    E -> I: E / 3
    I -> R: I / 5
  unit: people
horizon: 900

# Each week, close where 1% are infectious, and open again at 0.2%.
policy: {plugin: trigger, control: closure, every: 7, watch: I / N, start_above: 1%, stop_below: 0.2%, level: 0.7}
cases:
  - {name: regional, policy.each: region}
  - {name: national}

metrics:
  worst_peak: {expression: "max(peak, region)", title: Highest regional prevalence, unit: share of population}
  infected: {expression: final(R) / N, title: Infected, unit: share of population}
  days_closed: {expression: sum(N * days(closure > 0)) / N, title: Days closed for the average person}
  peak: {expression: max(I / N), by: region, title: Peak prevalence, unit: share of population}
  closed: {expression: days(closure > 0), by: region, title: Days closed}

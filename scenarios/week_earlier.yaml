# Drives a model with the measures that a country really took, fits it to that country's deaths,
# and then moves all those measures by a week. `cordon data fetch` gets the two files.
# So the model credits the whole fall in transmission to the index, and lets nobody change their
# behaviour unprompted. The run warns that it misses the deaths for days on end: its ranges are too
# narrow. The delay of 18 days was the likeliest of eight from 0 to 25.
cordon: 1
title: The United Kingdom's first lockdown, a week earlier and a week later
data:
  - file: jhu_2021-05-10/time_series_covid19_deaths_global.csv
  - file: oxcgrt_2021-09-16/stringency_index.csv
regions: [United Kingdom]
period: {to: 2020-06-30}
start_date: 2020-02-01
horizon: 150 # To 30 June.

model: {plugin: sird_icu, overload: 0}
# Each point of the index, which runs to 100, is taken to cut transmission by 1%.
policy: {plugin: schedule, data: data, column: stringency, scale: 0.01}

calibrate:
  fit:
    # The model's deaths come as infectiousness ends. Reports follow them best 18 days later.
    daily(66e6 * D): {column: new_deaths, delay: 18}
  likelihood: negative_binomial
  vary:
    model.r0: {min: 1.5, max: 6}
    model.i0: {min: 1e-10, max: 1e-3, scale: log}
  with: {policy.shift: 0} # What really happened.

cases:
  - {name: A week earlier, policy.shift: -7}
  - {name: As it was, policy.shift: 0}
  - {name: A week later, policy.shift: 7}
metrics:
  dead: 66e6 * final(D)
  peak: max(I)
uncertainty: {samples: 200, draw: fitted}

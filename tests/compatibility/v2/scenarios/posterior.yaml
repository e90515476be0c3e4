cordon: 1
data: [{file: weeks.csv, columns: {date: [year, week]}, weeks: iso}]
start_date: 2020-02-01
horizon: 80
model:
  plugin: compartments
  parameters: {arrivals: 1}
  initial: {C: 0}
  flows: {-> C: arrivals}
calibrate:
  method: bayes
  draws: 128
  fit: {rise(C): {column: new_cases, likelihood: poisson}}
  vary: {model.parameters.arrivals: {min: 0, max: 20, prior: {gamma: [2, 0.5]}}}
  forecast: 14
uncertainty: {draw: fitted, samples: 16}
metrics: {total: final(C)}

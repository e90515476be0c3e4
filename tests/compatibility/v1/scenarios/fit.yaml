cordon: 1
data: [{file: series.csv}]
regions: [North]
period: {from: 2020-03-01, to: 2020-04-10}
start_date: 2020-03-01
horizon: 60
model:
  plugin: compartments
  parameters: {beta: 0.4, N: 5000}
  initial: {S: N - I, I: 5, R: 0}
  flows:
    S -> I: beta * S * I / N
    I -> R: I / 5
calibrate:
  fit: {daily(5000 - S): new_cases}
  likelihood: poisson
  vary:
    model.parameters.beta: {min: 0.2, max: 1}
  evaluations: 100
uncertainty: {draw: fitted, samples: 8}

cordon: 1
data: [{file: months.csv, covers: month, readings: [beds]}]
start_date: 2019-11-01
horizon: 200
parameters: {k: 10}
model:
  plugin: compartments
  parameters: {level: 5, immune: 0.5, dying: 2}
  initial: {D: 0}
  flows: {-> D: dying}
calibrate:
  fit:
    level: {column: beds, likelihood: lognormal, sd: 0.5}
    immune: {column: positive, likelihood: binomial, out_of: tested}
    rise(D): {column: new_deaths, likelihood: negative_binomial, k: 1e6 * k, delay: {gamma: {mean: 5, sd: 3}}}
  vary:
    model.parameters.level: {min: 1, max: 100}
    model.parameters.immune: {min: 0.01, max: 0.99}
    model.parameters.dying: {min: 0.1, max: 10}
metrics: {dead: final(D)}

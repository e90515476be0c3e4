cordon: 1
model:
  plugin: compartments
  population: 100
  initial: {X: 1, Y: 0, cost: 0}
  flows: {X -> Y: X / 10, -> cost: 2}
  people: [X, Y]
  amounts: [cost]
horizon: 10
metrics: {left: final(X), spent: final(cost)}
solver: {method: gillespie}
cases: [{name: exact}, {name: steps, solver.method: binomial, solver.step: 0.25}]
uncertainty: {samples: 256, keep_draws: true}
output: {step: 5}

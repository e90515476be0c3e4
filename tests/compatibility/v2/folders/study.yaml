cordon: 1
title: A stored study of a stored posterior
start_date: 2020-02-01
horizon: 20
parameters: {stay: 10}
model:
  plugin: compartments
  dimensions: {region: [north, south]}
  parameters: {arrivals: 1, share: {north: 0.25, south: 0.75}}
  initial: {X: 0}
  flows: {-> X: share * arrivals * (1 - mitigation), X ->: X / stay}
policy: {plugin: lockdown, start: 0, length: 20}
metrics:
  present: final(X)
  local: {expression: final(X), by: region}
cases:
  - {name: "=short, é", parameters.stay: 5}
  - {name: long}
sweep:
  policy.severity: [0.2, 0.4, 0.6]
uncertainty: {draw: {file: posterior.csv}, keep_draws: true, samples: 16}
analyses:
  fewest: {plugin: rank, minimize: present, top: 1, by: case}
solver: {instruction_set: portable}
output: {trajectory: false}

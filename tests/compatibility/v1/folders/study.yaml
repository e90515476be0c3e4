cordon: 1
title: A stored study
start_date: 2020-02-01
horizon: 200
model: sird_icu
policy: {plugin: lockdown, start: 45, length: 100}
objective: {plugin: formula, minimize: deaths}
metrics: [deaths, production_loss]
cases:
  - {name: "=mild, é", model.r0: 1.6}
  - {name: severe, model.r0: 3}
sweep:
  policy.severity: [0.2, 0.4, 0.6]
analyses:
  front: {plugin: pareto, minimize: [deaths, production_loss], by: case}
solver: {instruction_set: portable}
output: {step: 100}

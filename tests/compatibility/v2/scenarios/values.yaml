cordon: 1
time_unit: year
parameters: {budget: 1, hazard: 0.2}
model:
  plugin: compartments
  initial: {X: 100, Y: 0}
  flows: {X -> Y: hazard * (1 - mitigation) * X}
policy: {plugin: lockdown, start: 0, severity: 0.5, length: budget / policy.severity}
horizon: 10
metrics:
  gone: final(Y)
  averted: no_policy(gone) - gone
  halved: first_day(X < 50)
  worth: discounted(100, 3%)

# A lockdown may cost so many days of full closure: short and hard, or long and mild?
# Its length follows from its severity, and compliance varies around what is intended.
cordon: 1
title: Spending a fixed budget of restrictions
parameters: {budget: 40, intended: 0.5}
model: sird_icu
policy: {plugin: lockdown, start: 50, length: budget / intended}
objective: fatalities
horizon: 700
metrics:
  dead: {expression: 66e6 * deaths, title: Deaths, unit: people}
  lockdown_days: {expression: policy.length, title: Length of the lockdown, unit: days}
sweep:
  parameters.budget: [20, 40, 60]
optimize:
  vary:
    parameters.intended: {min: 0.15, max: 0.8}
  evaluations: 200
uncertainty:
  samples: 64
  draw:
    policy.severity: {normal: {mean: intended, cv: 10%}}

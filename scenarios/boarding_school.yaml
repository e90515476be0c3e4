# Fit a model to your own counts, then find the best policy under it.
# The data: influenza among 763 boys at a boarding school (British Medical Journal, 4 March 1978).
cordon: 1
title: Influenza at a boarding school, and when to have closed it
data: [{file: boarding_school.csv}]
model: {plugin: sird_icu, i0: 1/763, fatality: 0, overload: 0} # A plain SIR, with one boy ill.
horizon: 120

calibrate:
  fit: {763 * I: in_bed}
  likelihood: normal # Least squares.
  vary:
    model.r0: {min: 1, max: 20}
    model.gamma: {min: 0.05, max: 2}
  with: {policy.severity: 0} # The school stayed open.

# Suppose that closing cuts contacts by 60%, and that a day closed is as bad as 10 boys ill.
policy: {plugin: lockdown, start: 4, severity: 0.6, length: 10}
metrics:
  beta: model.r0 * model.gamma
  gamma: model.gamma
  boys_ill: 763 * (1 - final(S))
  most_in_bed: 763 * max(I)
objective: {plugin: formula, minimize: boys_ill + 10 * policy.length}
optimize:
  vary:
    policy.start: {min: 0, max: 14}
    policy.length: {min: 0, max: 28}

# Fit a model to your own counts, then find the best policy under it.
# The data: influenza among 763 boys at a boarding school (British Medical Journal, 4 March 1978).
cordon: 1
title: Influenza at a boarding school, and when to have closed it
data: [{file: boarding_school.csv}]
model:
  plugin: compartments
  parameters: {beta: 1, gamma: 0.5}
  initial: {S: 762, I: 1, R: 0}
  flows:
    S -> I: beta * (1 - mitigation) * S * I / 763
    I -> R: gamma * I
horizon: 120

calibrate:
  fit: {I: in_bed}
  likelihood: normal # Least squares.
  vary:
    model.parameters.beta: {min: 0.1, max: 5}
    model.parameters.gamma: {min: 0.05, max: 2}
  with: {policy.severity: 0} # The school stayed open.

# Suppose that closing cuts contacts by 60%, and that a day closed is as bad as 10 boys ill.
policy: {plugin: lockdown, start: 4, severity: 0.6, length: 10}
metrics:
  R0: model.parameters.beta / model.parameters.gamma
  boys_ill: 763 - final(S)
  most_in_bed: max(I)
objective: {plugin: formula, minimize: boys_ill + 10 * policy.length}
optimize:
  vary:
    policy.start: {min: 0, max: 14}
    policy.length: {min: 0, max: 28}

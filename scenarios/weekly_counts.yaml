# Twenty weekly counts are twenty observations. They were simulated with r0 = 1.8, 20 people ill on
# day 0, one infection in ten reported, and negative binomial noise with k = 30.
cordon: 1
title: R0 and the share reported, from weekly counts
data: [{file: simulated/weekly_cases.csv, weekly: ending}]
start_date: 2020-03-01
horizon: 200

model:
  plugin: compartments
  parameters: {N: 1e6, r0: 2, gamma: 0.2, reported: 0.5}
  initial: {S: N - I, I: 20, R: 0, C: 0}
  flows:
    S -> I: r0 * gamma * S * I / N
    I -> R: gamma * I
    -> C: reported * inflow(I)

calibrate:
  fit: {rise(C): new_cases} # Over the seven days that each count covers.
  likelihood: negative_binomial
  vary:
    model.parameters.r0: {min: 1, max: 4}
    model.parameters.reported: {min: 0.01, max: 1}
    model.initial.I: {min: 1, max: 1000, scale: log}
metrics: {infected: final(R)}

# Weekly admissions by age and two serosurveys are fitted together. The fit sees eight weeks, and the
# forecast of the next four is scored on what the file holds for them.
#
# THE DATA ARE SIMULATED from this model, with q = 0.035, seed = 1e-4, 0.4% of the young and 3% of the
# old admitted, and negative binomial noise with k = 25. By chance, the fitted weeks of the old lie
# a fifth below their means, so their forecast is low.
cordon: 1
title: A four-week forecast of admissions (simulated data)
data:
  - {file: simulated/admissions_by_age.csv, weekly: ending}
  - {file: simulated/serosurvey.csv, covers: day}
start_date: 2024-10-06
period: {to: 2024-12-01}
horizon: 200

parameters: {k: 10}
model:
  plugin: compartments
  groups: [young, old]
  contacts: {mixing: [[9, 1.5], [3.5, 4]]}
  parameters:
    N: {young: 7e5, old: 3e5}
    severity: {young: 1%, old: 1%}
    q: 0.03
    seed: 1e-4
  initial: {S: N - I, I: seed * N, R: 0, C: 0}
  flows:
    S -> I: q * S * mixing(I / N)
    I -> R: I / 5
    -> C: severity * inflow(I)

calibrate:
  method: bayes
  likelihood: negative_binomial
  fit:
    rise(C): {column: admissions, by: age, k: k, delay: {gamma: {mean: 8, sd: 4}}}
    R / 1e6: {column: positive, out_of: tested}
  vary:
    model.parameters.q: {min: 0.01, max: 0.1}
    model.parameters.seed: {min: 1e-6, max: 0.01, scale: log}
    model.parameters.severity.*: {min: 1e-4, max: 1, scale: log}
    parameters.k: {min: 0.1, max: 1e4, scale: log, prior: {lognormal: {mean: 30, sd: 30}}}
  forecast: 28
uncertainty: {draw: fitted}
metrics: {admissions: final(C)}

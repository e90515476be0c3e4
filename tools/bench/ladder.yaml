cordon: 1
title: A two-level ladder over a million pairs of levels
model: {plugin: sird_social, alpha_new: 10, alpha_continue: 20}
policy: {plugin: ladder}
horizon: 1000
solver: {rtol: 1e-8, atol: 1e-12}
metrics: {deaths: final(D)}
sweep:
  policy.levels.0: {from: 0.001, to: 1, count: 1000}
  policy.levels.1: {from: 0.001, to: 1, count: 1000}

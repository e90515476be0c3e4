cordon: 1
extends: base.yaml
objective: {plugin: formula, maximize: final(S)}
metrics: [deaths, peak]
solver: {method: euler, step: 1}
uncertainty:
  draw:
    model.r0: {normal: {mean: 2.5, cv: 5%}}
    model.gamma: {lognormal: [-2.3, 0.05]}
    model.fatality: {beta: [9, 991]}
    model.overload: {gamma: [20, 0.01]}
    model.capacity: {uniform: [0.04, 0.06]}
    policy.severity: {triangular: [0.3, 0.5, 0.6]}
    policy.start: {choice: [40, 45]}
  samples: 16
  quantiles: [5%, 0.975]
  statistic: {tail_mean: 0.9}
  sensitivity: true
  keep_draws: true

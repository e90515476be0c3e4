# posteriordb's hudson_lynx_hare-lotka_volterra. A day stands for a year.
cordon: 1
data: [{file: posteriordb/lynx_hare.csv}]
horizon: 20
parameters: {sigma_hare: 1, sigma_lynx: 1}
model:
  plugin: compartments
  parameters: {alpha: 1, beta: 0.05, gamma: 1, delta: 0.05, hare0: 10, lynx0: 10}
  initial: {H: hare0, L: lynx0}
  flows:
    -> H: alpha * H
    H ->: beta * L * H
    -> L: delta * H * L
    L ->: gamma * L
calibrate:
  method: bayes
  likelihood: lognormal
  fit:
    H: {column: hare, sd: sigma_hare}
    L: {column: lynx, sd: sigma_lynx}
  vary:
    model.parameters.alpha: {min: 0, max: 5, prior: {normal: [1, 0.5]}}
    model.parameters.beta: {min: 0, max: 1, prior: {normal: [0.05, 0.05]}}
    model.parameters.gamma: {min: 0, max: 5, prior: {normal: [1, 0.5]}}
    model.parameters.delta: {min: 0, max: 1, prior: {normal: [0.05, 0.05]}}
    model.parameters.hare0: {min: 0, max: 1000, prior: {lognormal: [log(10), 1]}}
    model.parameters.lynx0: {min: 0, max: 1000, prior: {lognormal: [log(10), 1]}}
    parameters.sigma_hare: {min: 0, max: 100, prior: {lognormal: [-1, 1]}}
    parameters.sigma_lynx: {min: 0, max: 100, prior: {lognormal: [-1, 1]}}

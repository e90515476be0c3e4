# Grinsztajn, Semenova, Margossian and Riou (2021), Statistics in Medicine 40:6209: reported cases
# and one survey of antibodies, with the study's priors.
# Were gamma let down to 0.003, a second mode would appear, in which nearly all are infected and
# hardly any recover, so that R / N still meets the survey.
cordon: 1
data: [{file: studies/switzerland/daily.csv}]
start_date: 2020-01-28
horizon: 135
parameters: {overdispersion: 0.1}
model:
  plugin: compartments
  parameters: {N: 8.57e6, beta: 2, gamma: 0.4, a: 0.4, eta: 0.3, nu: 5, xi: 1, rho: 0.3, i0: 5, e0: 5,
               forcing: eta + (1 - eta) / (1 + exp(xi * (t - 44 - nu)))}
  initial: {S: N - E - I, E: e0, I: i0, R: 0, C: 0}
  flows:
    S -> E: beta * forcing * S * I / N
    E -> I: a * E
    I -> R: gamma * I
    -> C: inflow(I)
calibrate:
  method: bayes
  fit:
    rise(rho * C): {column: reported, likelihood: negative_binomial, k: 1 / overdispersion}
    R / N: {column: positive, likelihood: binomial, out_of: 775}
  vary:
    model.parameters.beta: {min: 0, max: 10, prior: {normal: [2, 1]}}
    model.parameters.gamma: {min: 0.05, max: 5, prior: {normal: [0.4, 0.5]}}
    model.parameters.a: {min: 0.05, max: 5, prior: {normal: [0.4, 0.5]}}
    model.parameters.eta: {min: 0, max: 1, prior: {beta: [2.5, 4]}}
    model.parameters.nu: {min: 0, max: 100, prior: {exponential: {mean: 5}}}
    model.parameters.xi: {min: 0.5, max: 1.5}
    model.parameters.rho: {min: 0, max: 1, prior: {beta: [1, 2]}}
    model.parameters.i0: {min: 0, max: 100, prior: {normal: [0, 10]}}
    model.parameters.e0: {min: 0, max: 100, prior: {normal: [0, 10]}}
    parameters.overdispersion: {min: 0, max: 5, prior: {exponential: {mean: 0.2}}}
metrics: {R0: beta / gamma}

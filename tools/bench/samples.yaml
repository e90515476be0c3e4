# An SEIR epidemic of 120 days with a counter of cases. The benchmark adds the days to observe.
cordon: 1
model:
  plugin: compartments
  parameters: {N: 1e6, beta: 0.6, sigma: 1/3, gamma: 1/4, rho: 0.1}
  initial: {S: N - I, E: 0, I: 10, R: 0, C: 0}
  flows:
    S -> E: beta * S * I / N
    E -> I: sigma * E
    I -> R: gamma * I
    -> C: inflow(I)
horizon: 120
metrics: {cases: final(rho * C)}
sweep:
  model.parameters.beta: {from: 0.4, to: 1.2, count: 300000}

# An SEIR epidemic with a seasonal cosine. Every day of every run is delivered.
cordon: 1
model:
  plugin: compartments
  parameters: {N: 1e6, beta: 0.4, swing: 0.3, peak: 0}
  initial: {S: N - I, E: 0, I: 10, R: 0}
  flows:
    S -> E: beta * (1 + swing * cos(2 * pi * (t - peak) / 365)) * S * I / N
    E -> I: E / 3
    I -> R: I / 5
horizon: 365
metrics: {infected: final(R)}
sweep:
  model.parameters.beta: {from: 0.3, to: 0.7, count: 64}
  model.parameters.peak: {from: 0, to: 360, count: 64}
output: {trajectory: true}

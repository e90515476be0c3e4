# 10,000 runs of 400 binomial steps, as chance_baseline.cpp makes them.
cordon: 1
model:
  plugin: compartments
  parameters: {N: 1e6, beta: 0.2, gamma: 0.1}
  initial: {S: N - I, I: 10, R: 0}
  flows:
    S -> I: beta / N * S * I
    I -> R: gamma * I
horizon: 100
solver: {method: binomial, step: 0.25}
metrics: {infected: N - final(S)}
uncertainty: {samples: 10000}
output: {trajectory: false}

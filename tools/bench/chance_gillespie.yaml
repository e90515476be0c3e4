# 1,000 exact runs to extinction, as chance_baseline.cpp makes them.
cordon: 1
model:
  plugin: compartments
  parameters: {N: 1e4, beta: 0.2, gamma: 0.1}
  initial: {S: N - I, I: 10, R: 0}
  flows:
    S -> I: beta / N * S * I
    I -> R: gamma * I
horizon: 1000
solver: {method: gillespie}
metrics: {infected: N - final(S)}
uncertainty: {samples: 1000}
output: {trajectory: false}

cordon: 1
model:
  plugin: compartments
  parameters: {r0: 2}
  initial: {S: 0.99, I: 0.01, R: 0}
  flows:
    S -> I: r0 * 0.1 * (1 - mitigation) * S * I
    I -> R: 0.1 * I
policy: {plugin: feedback, level: 1 - 1 / (r0 * S), start: 0, length: 50}
horizon: 50
metrics: {immune: final(R)}

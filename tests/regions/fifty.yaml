# Invented regions. People spend 5% of their time in others, and each locks down on its own prevalence.
cordon: 1
model:
  plugin: compartments
  dimensions: {region: {file: regions50.csv}}
  contacts:
    goes: {over: region, file: goes50.csv}
    comes: {over: region, file: goes50.csv, transpose: true}
  parameters: {N: {file: regions50.csv}, seed: {file: regions50.csv}, beta: 0.5}
  controls: {lock: {by: region}}
  initial: {S: N - I, E: 0, I: seed, R: 0}
  flows:
    S -> E: beta * S * goes((1 - lock) * comes(I) / comes(N))
    E -> I: E / 3
    I -> R: I / 5
policy: {plugin: trigger, each: region, control: lock, watch: I / N, start_above: 1%, stop_below: 0.2%, level: 0.75}
horizon: 365
metrics:
  infected: final(R)
  peak: max(I)
  days_locked: integral(sum(N * (lock > 0))) / sum(N)
  switches: final(sum(switches))

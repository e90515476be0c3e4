# Regions that each close on their own prevalence. sections/regions.py writes the tables.
cordon: 1
model:
  plugin: compartments
  dimensions: {region: {file: regions.csv}}
  contacts:
    goes: {over: region, file: goes.csv}
    comes: {over: region, file: goes.csv, transpose: true}
  parameters: {N: {file: regions.csv}, seed: {file: regions.csv}, beta: 0.5}
  controls: {lock: {by: region}}
  initial: {S: N - I, E: 0, I: seed, R: 0}
  flows:
    S -> E: beta * S * goes((1 - lock) * comes(I) / comes(N))
    E -> I: E / 3
    I -> R: I / 5
  outputs: {prevalence: I / N}
policy: {plugin: trigger, each: region, control: lock, watch: prevalence,
         start_above: 1%, stop_below: 0.2%, level: 0.75}
horizon: 365
metrics: {infected: final(R)}
output: {by: []} # The totals only, since SciPy writes no trajectory at all.

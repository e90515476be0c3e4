# An SEIR epidemic in 16 ages, with a dense matrix of contacts. tables.py writes the tables.
cordon: 1
model:
  plugin: compartments
  dimensions: {age: {file: ages.csv}}
  contacts:
    meets: {over: age, file: contacts.csv}
  parameters: {N: {file: ages.csv}, q: 0.04, duration: 5}
  initial: {S: N - I, E: 0, I: N / 100000, R: 0}
  flows:
    S -> E: q * S * meets(I / N)
    E -> I: E / 3
    I -> R: I / duration
horizon: 365
metrics: {infected: final(R)}
sweep:
  model.parameters.q: {from: 0.03, to: 0.06, count: 64}
  model.parameters.duration: {from: 4, to: 7, count: 64}

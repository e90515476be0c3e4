# An SEIR model of regions by ages, with sparse links between regions. regions.py writes the tables.
cordon: 1
model:
  plugin: compartments
  dimensions: {region: {file: regions.csv}, age: {file: ages.csv}}
  contacts:
    meets: {over: age, file: contacts.csv}
    goes: {over: region, file: links.csv}
  parameters: {N: {file: people.csv}, seed: {file: regions.csv}, q: 0.04}
  initial: {S: N - I, E: 0, I: seed, R: 0}
  flows:
    S -> E: q * (1 - mitigation) * S * meets(goes(I / N))
    E -> I: E / 3
    I -> R: I / 5
horizon: 365
metrics: {infected: final(R)}

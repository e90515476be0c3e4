# An SEIR epidemic in regions by 16 ages, with sparse commuting. tables.py writes the tables.
# Half of a person's contacts are at home, and half wherever they spend the day. That is the form of
# MEmilio's model of regions, which can therefore take part.
cordon: 1
model:
  plugin: compartments
  dimensions: {region: {file: regions.csv}, age: {file: ages.csv}}
  contacts:
    meets: {over: age, file: contacts.csv}
    goes: {over: region, file: links.csv}
    comes: {over: region, file: links.csv, transpose: true}
  parameters: {N: {file: people.csv}, seed: {file: regions.csv}, q: 0.04}
  initial: {S: N - I, E: 0, I: seed, R: 0}
  flows:
    S -> E: q / 2 * S * meets(I / N + goes(comes(I) / comes(N)))
    E -> I: E / 3
    I -> R: I / 5
horizon: 365
metrics: {infected: final(R)}
output: {trajectory: false}

# Bubar et al. 2021, United States: an all-or-nothing vaccine for 20% of the people, given beforehand.
cordon: 1
model:
  plugin: compartments
  groups: {file: studies/vaccine_priority/groups.csv}
  contacts: {C: studies/vaccine_priority/contacts.csv}
  parameters:
    N: {file: studies/vaccine_priority/groups.csv}
    u: {file: studies/vaccine_priority/groups.csv}
    ifr: {file: studies/vaccine_priority/groups.csv}
    q: 2 / spectral_radius(u * C * 5)
    coverage: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2]
    doses: sum(coverage * N)
    supply: 0.2 * sum(N)
  initial: {S: N - V - I, V: 0.9 * coverage * (N - 2), E: 0, I: 2, R: 0, D: 0}
  flows:
    S -> E: q * u * S * C(I / (N - D))
    E -> I: E / 3
    I -> R: (1 - ifr) * I / 5
    I -> D: ifr * I / 5
horizon: 365
metrics: {deaths: final(D), doses: doses}
objective: {plugin: formula, minimize: deaths}
optimize:
  method: gradient
  vary: {model.parameters.coverage.*: {min: 0, max: 0.7}}
  subject_to: [doses <= supply]

# Bubar et al. (2021), Science 371:916. United States; an all-or-nothing vaccine for 0.2% of the people
# a day, until the supply ends. "done" is everybody who has had a dose or wants none.
cordon: 1
model:
  plugin: compartments
  dimensions: {age: {file: studies/vaccine_priority/groups.csv}, status: [waiting, done]}
  contacts: {C: {over: age, file: studies/vaccine_priority/contacts.csv}}
  parameters:
    N: {file: studies/vaccine_priority/groups.csv}
    u: {file: studies/vaccine_priority/groups.csv}
    ifr: {file: studies/vaccine_priority/groups.csv}
    r0: 1.25
    ve: 0.9
    supply: 0.2
    q: r0 / spectral_radius(u * C * 5)
    share: {waiting: 0.7, done: 0.3}
    priority: {age: [2, 2, 2, 2, 2, 2, 1, 1, 1]}
    doses: if(t < supply / 0.002, 0.002 * sum(N, age), 0)
  initial: {S: 0.995 * share * N, E: 0.0025 * share * N, I: 0.0025 * share * N, R: 0, V: 0, D: 0}
  outputs:
    queue: S.waiting + E.waiting + R.waiting
    given: allot(doses, priority, queue)
  flows:
    S -> E: q * u * S * C(sum(I, status) / (N - sum(D, status)))
    E -> I: E / 3
    I -> R: (1 - ifr) * I / 5
    I -> D: ifr * I / 5
    S.waiting -> V.done: ve * given * S / queue
    S.waiting -> S.done: (1 - ve) * given * S / queue
    E.waiting -> E.done: given * E / queue
    R.waiting -> R.done: given * R / queue
horizon: 365
metrics: {deaths: final(D), infections: final(R + D)}

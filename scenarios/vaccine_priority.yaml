# Who gets the vaccine first? Doses come at a fixed pace, and wait in a queue by age.
#
# ALL INPUTS ARE ILLUSTRATIVE: they describe no real country or disease. ages.yaml gives their formulas.
cordon: 1
title: Who gets the vaccine first? (illustrative inputs)
model:
  plugin: compartments
  unit: people
  dimensions: {age: {file: ages/groups.csv}, status: [willing, unwilling, vaccinated]}
  contacts:
    school: {over: age, file: ages/school.csv}
    other: {over: age, file: ages/other.csv}
  parameters:
    N: {file: ages/groups.csv}
    susceptibility: {file: ages/groups.csv}
    fatality: {file: ages/groups.csv}
    years: {age: [0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75]}
    share: {willing: 80%, unwilling: 20%, vaccinated: 0}
    risk: {vaccinated: 0.15, others: 1}  # of infection, for each contact
    priority: 0 * years                  # the lowest goes first
    r0: 1.5
    gamma: 1/5
    q: r0 / spectral_radius(susceptibility * (school + other) / gamma)
  controls: {doses: {combine: sum}}
  initial: {S: share * N - I, E: 0, I: 1e-3 * share * N, R: 0, D: 0}
  outputs:
    prevalence: sum(I, status) / N
    Rt: spectral_radius(q * susceptibility * sum(risk * S, status) / N * (school + other) / gamma)
  flows:
    S -> E: q * susceptibility * risk * S * (school(prevalence) + other(prevalence))
    S.willing -> S.vaccinated: allot(doses, priority, S)
    E -> I: E / 3
    I -> R: (1 - fatality) * gamma * I
    I -> D: fatality * gamma * I
  titles: {S: Susceptible, E: Exposed, I: Infectious, R: Recovered, D: Dead, Rt: Reproduction number, doses: Doses a day}
policy: {plugin: schedule, control: doses, steps: [{day: 0, level: 25000}]}
horizon: 300
cases:
  - {name: Oldest first, model.parameters.priority: -years}
  - {name: Ages 20 to 49 first, model.parameters.priority: "if(20 <= years < 50, 1, 2)"}
  - {name: Youngest first, model.parameters.priority: years}
  - {name: All ages at once}
metrics:
  deaths: {expression: final(D), title: Deaths, unit: people}
  infections: {expression: final(R + D), title: Infections, unit: people}
  deaths_by_age: {expression: final(D), by: age, title: Deaths, unit: people}
objective: {plugin: formula, minimize: deaths}

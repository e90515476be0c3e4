# An SEIR model with 16 age groups, a school closure and a vaccination campaign.
#
# ALL INPUTS ARE ILLUSTRATIVE: they describe no real country or disease. Put your own in ages/.
# With i and j counting the groups from 0, the files there hold these values, rounded:
#   N               700000 - 20000 i
#   susceptibility  0.5 under 15 years, else 1
#   fatality        0.00001 exp(0.55 i)
#   priority        0 under 20 years, 3 from 65, else 1
#   school          6 / 4^|i - j| * N_j / 550000 if both groups are from 5 to 19 years, else 0
#   other           (0.3 + 2 / 2^|i - j|) * N_j / 550000
# In a contact matrix, a row holds the daily contacts of one person of that group.
cordon: 1
title: School closure and vaccination by age (illustrative inputs)
model:
  plugin: compartments
  unit: people
  groups: {file: ages/groups.csv}
  contacts: {school: ages/school.csv, other: ages/other.csv}
  parameters:
    N: {file: ages/groups.csv}
    susceptibility: {file: ages/groups.csv}
    fatality: {file: ages/groups.csv}
    priority: {file: ages/groups.csv}
    r0: 1.8
    sigma: 1/3
    gamma: 1/5
    efficacy: 80%
    seed: 1e-5
    # The risk per contact that gives this r0.
    q: r0 / spectral_radius(susceptibility * (school + other) / gamma)
  controls:
    closure: {}                  # the share of school contacts that stop
    vaccination: {combine: sum}  # the share vaccinated a day, at priority 1
  initial: {S: N - I, E: 0, I: seed * N, R: 0, D: 0, V: 0}
  outputs:
    exposure: (1 - closure) * school(I / N) + other(I / N)
    new_cases: sum(inflow(I))
  flows:
    S -> E: q * (1 - mitigation) * susceptibility * exposure * S
    S -> V: efficacy * vaccination * priority * S
    E -> I: sigma * E
    I -> R: (1 - fatality) * gamma * I
    I -> D: fatality * gamma * I
  titles:
    S: Susceptible
    E: Exposed
    I: Infectious
    R: Recovered
    D: Dead
    V: Protected by the vaccine
    new_cases: New cases a day
    closure: School closure
    vaccination: Vaccination rate
policies:
  schools: {plugin: lockdown, control: closure, start: 45, length: 90, severity: 1}
  campaign: {plugin: schedule, control: vaccination, steps: [{day: 60, level: 0.004}]}
horizon: 400
metrics:
  deaths: {expression: final(D), title: Deaths, unit: people}
  attack_rate:
    expression: final(R + D) / final(S + E + I + R + D + V)
    unit: share of population
  peak_cases: max(new_cases)
  deaths_over_75: final(`D.75+`)

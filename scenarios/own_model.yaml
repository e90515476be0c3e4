# A model of your own, with no compiler. Copy this file and change it; docs/models.md has the rest.
# The numbers are illustrative.
cordon: 1
title: An SEIR model with hospital stays, and a lockdown when beds fill up
model:
  plugin: compartments
  unit: people
  parameters:
    N: 1e6
    r0: 2.5
    sigma: 1/3        # 3 days from infection to being infectious
    gamma: 1/5        # 5 days infectious
    severe: 3%        # of cases go to hospital
    discharge: 1/10   # 10 days there
    beta: r0 * gamma  # an expression of other parameters
  initial: {S: N - I, E: 0, I: 20, H: 0, R: 0}  # every compartment, on day 0
  flows:              # people a day; policies act through `mitigation`
    S -> E: beta * (1 - mitigation) * S * I / N
    E -> I: sigma * E
    I -> H: severe * gamma * I
    I -> R: (1 - severe) * gamma * I
    H -> R: discharge * H
  titles: {S: Susceptible, E: Exposed, I: Infectious, H: In hospital, R: Recovered}
policy: {plugin: trigger, watch: H, start_above: 1000, stop_below: 300, level: 0.7}
horizon: 730
metrics:
  infections: N - final(S)
  peak_beds: max(H)
  lockdown_days: days(mitigation > 0)

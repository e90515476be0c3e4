# Acting on the first case pays for measures in outbreaks that would have died out by themselves.
# Waiting lets the others grow. The numbers are invented.
cordon: 1
title: The cheapest trigger that ends an outbreak with a chance of 90%
model:
  plugin: compartments
  parameters: {N: 5000, r0: 1.6, gamma: 0.2}
  initial: {S: N - I, I: 1, R: 0}
  flows:
    S -> I: r0 * gamma * (1 - mitigation) * S * I / N
    I -> R: gamma * I
horizon: 90
solver: {method: gillespie}

# Measures start above so many cases, and last until there are none.
policy: {plugin: trigger, start_above: 5, stop_below: 0.5, level: 0.6}
metrics:
  ended:
    expression: final(I) == 0 and cases <= 100
    title: Chance that it is over by day 90, with 100 cases at most
    unit: share
  cases: {expression: N - final(S), title: Cases, unit: people}
  cost: # Calling an alert costs as much as 20 days of a full lockdown.
    expression: 20 * (max(mitigation) > 0) + integral(mitigation ^ 2)
    title: Cost of the measures
    unit: days of lockdown
objective: {plugin: formula, minimize: cost}
optimize:
  vary:
    policy.start_above: {min: 1, max: 30}
    policy.level: {min: 0.3, max: 1}
  # The margin keeps the chance above 90% on fresh replicates too.
  subject_to: ["ended - 2 * ended_se >= 90%"]
  evaluations: 300
uncertainty: {samples: 2000}

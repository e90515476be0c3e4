# Fits a model to your data, forecasts them, and finds how hard to act from then on.
# It assumes the following. Any flag named here is one of `cordon new scenario`.
@ASSUMPTIONS@
cordon: 1
title: @TITLE@
description: The durations, the share reported and the cost of measures are examples.
@DATA@
parameters:
  today: @TODAY@ # The last day of the data.
  day_cost: 1% # A day with no contacts at all is as bad as infecting this share of the people.
horizon: today + 365

model:
  plugin: compartments
  unit: people
  initial: {S: N - E - I, E: I * latent / infectious, I: @SEEDS@, R: 0, C: 0}
  flows: # People a day. A policy sets `mitigation`, a cut in transmission from 0 to 1.
    S -> E: r0 / infectious * (1 - mitigation) * S * I / N
    E -> I: E / latent
    I -> R: I / infectious@WANING@
    -> C: reported * inflow(I)
  titles: {S: Susceptible, E: Exposed, I: Infectious, R: Recovered, C: Reported so far}
  parameters:
    N: @POPULATION@ # The population.
    latent: @LATENT@ # Days from infection to being infectious.
    infectious: @INFECTIOUS@ # Days of being so.@IMMUNITY@
    reported: @REPORTED@% # The share of infections that the data show.
@R0@

calibrate: # The posterior of the values under `vary`.
  method: bayes
  likelihood: negative_binomial
  fit:
    @SERIES@
  vary:
    @R0_BOUNDS@
    model.initial.I: {min: @FEWEST_SEEDS@, max: @MOST_SEEDS@, scale: log}
  forecast: @FORECAST@ # Days, with no measures.
uncertainty: {draw: fitted, samples: 64} # Every policy is tried on these draws of it.

policy: {plugin: lockdown, start: today, length: 90, severity: 0}
metrics:
  infections: {expression: "@INFECTIONS@", title: Infections to come}
  peak: {expression: "max_between(I, today, horizon)", title: Peak infectious}
objective: # Squared, since the first cuts in contacts are the cheapest.
  plugin: formula
  minimize: infections / N + day_cost * integral(mitigation^2)
optimize:
  vary:
    policy.severity: {min: 0, max: 1}

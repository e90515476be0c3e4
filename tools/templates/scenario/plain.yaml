# A model, a policy and a goal. The numbers are examples; change any of them, and run it again.
# To fit a model to your own counts instead: cordon new scenario NAME --from FILE
cordon: 1
title: @TITLE@
horizon: 500 # Days.

model:
  plugin: compartments # `cordon plugins` lists the others.
  unit: people
  parameters:
    N: 1e6 # The population.
    r0: 2 # The basic reproduction number.
    latent: 3 # Days from infection to being infectious.
    infectious: 5 # Days of being so.
  initial: {S: N - I, E: 0, I: 100, R: 0}
  flows: # People a day. A policy sets `mitigation`, a cut in transmission from 0 to 1.
    S -> E: r0 / infectious * (1 - mitigation) * S * I / N
    E -> I: E / latent
    I -> R: I / infectious

policy: {plugin: lockdown, length: 60} # `cordon plugins lockdown` lists its settings.

metrics: # The columns of the results.
  infections: N - final(S)
  peak: max(I)

objective: # A day with no contacts at all is as bad as 10,000 infections.
  plugin: formula
  minimize: infections + 10000 * integral(mitigation^2)
optimize: # The values to search. Give one under `policy` instead to hold it fixed.
  vary:
    policy.start: {min: 0, max: 150}
    policy.severity: {min: 0, max: 1}

# To allow for what you do not know, take the # off the next line.
# uncertainty: {samples: 32, draw: {model.parameters.r0: {uniform: [1.8, 2.2]}}}

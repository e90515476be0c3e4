# After epirecipes/sir-julia. With a level for every instant, the least effort is 2.33806.
cordon: 1
title: The least effort that keeps infections under 10%
model:
  plugin: compartments
  parameters: {beta: 0.5, gamma: 0.25}
  initial: {S: 0.99, I: 0.01, C: 0}
  flows: {S -> I: beta * (1 - mitigation) * S * I, I ->: gamma * I, -> C: inflow(I)}
horizon: 100
policy: {plugin: free_form, pieces: 100}
metrics: {cases: final(C), peak: max(I), effort: integral(mitigation)}
objective: {plugin: formula, minimize: effort}
optimize:
  vary: {policy.levels.*: {min: 0, max: 0.5}}
  subject_to: [peak <= 0.1]

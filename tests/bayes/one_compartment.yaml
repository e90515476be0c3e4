# posteriordb's one_comp_mm_elim_abs: absorption, and elimination by Michaelis and Menten's law.
# A day here is half a day there, since observations fall on whole days.
cordon: 1
horizon: 20
parameters: {sigma: 1}
model:
  plugin: compartments
  parameters: {k_a: 1, K_m: 1, V_m: 1}
  initial: {G: 15, C: 0}
  flows:
    G -> C: k_a / 2 * G
    C ->: V_m / 4 * C / (K_m + C)
calibrate:
  method: bayes
  fit: {C: {column: C, likelihood: lognormal, sd: sigma}}
  vary:
    model.parameters.k_a: {min: 0, max: 1e4, prior: {cauchy: [0, 1]}}
    model.parameters.K_m: {min: 0, max: 1e4, prior: {cauchy: [0, 1]}}
    model.parameters.V_m: {min: 0, max: 1e4, prior: {cauchy: [0, 1]}}
    parameters.sigma: {min: 0, max: 1e4, prior: {cauchy: [0, 1]}}

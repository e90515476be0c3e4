cordon: 1
title: Four strategies for the Sick-Sicker model
description: >
  The cohort model of Alarid-Escudero et al. 2023 (Medical Decision Making), from age 25 to 100.
  Treatment A improves the life of the sick, and B slows their decline. Their ICERs are 72,988 and
  125,764 dollars per QALY.
time_unit: year
model:
  plugin: compartments
  daily: true   # a step a year
  parameters: {A: 0, B: 0, r_HD: 0.002, r_HS1: 0.15, r_S1H: 0.5, r_S1S2: 0.105, hr_S1: 3, hr_S2: 10,
               hr_B: 0.6, c_H: 2000, c_S1: 4000, c_S2: 15000, c_A: 12000, c_B: 13000,
               u_H: 1, u_S1: 0.75, u_S2: 0.5, u_A: 0.95}
  initial: {H: 1, S1: 0, S2: 0, D: 0}
  flows:
    H -> S1: exp(-r_HD) * (1 - exp(-r_HS1)) * H
    H -> D: (1 - exp(-r_HD)) * H
    S1 -> H: exp(-r_HD * hr_S1) * (1 - exp(-r_S1H)) * S1
    S1 -> S2: exp(-r_HD * hr_S1) * (1 - exp(-r_S1S2 * if(B, hr_B, 1))) * S1
    S1 -> D: (1 - exp(-r_HD * hr_S1)) * S1
    S2 -> D: (1 - exp(-r_HD * hr_S2)) * S2
  outputs:
    weight: if(t == 0 or t == 75, 1/3, if(mod(t, 2) == 1, 2/3, 4/3))   # the paper's within-cycle correction
horizon: 76
metrics:
  cost:
    expression: discounted(weight * (c_H * H + c_S1 * S1 + c_S2 * S2 + (A * c_A + B * c_B) * (S1 + S2)), 3%)
    unit: dollars
  qalys:
    expression: discounted(weight * (u_H * H + if(A, u_A, u_S1) * S1 + u_S2 * S2), 3%)
    title: QALYs
cases:
  - {name: Standard care}
  - {name: A, model.parameters.A: 1}
  - {name: B, model.parameters.B: 1}
  - {name: AB, model.parameters.A: 1, model.parameters.B: 1}
analyses:
  icer: {plugin: icer, cost: cost, effect: qalys}

# Gallic, Lubrano and Michel (2022), Tables 2 to 4, at the policies that they print.
cordon: 1
title: The lockdowns that Gallic et al. print
model: {plugin: sird_icu}
policy: {plugin: lockdown}
horizon: 300
metrics:
  peak: peak
  production_loss: production_loss
  life_cost: life_cost
  overshoot: overshoot
  susceptible: {expression: final(S), title: Never infected, unit: share of population}
  deaths: deaths
cases:
  - {name: Table 2 no lockdown, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 0, policy.severity: 0, policy.length: 0}
  - {name: Table 2 day 35, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 35, policy.severity: 0.39, policy.length: 150}
  - {name: Table 2 day 45, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 45, policy.severity: 0.42, policy.length: 141}
  - {name: Table 2 day 50, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 50, policy.severity: 0.45, policy.length: 142}
  - {name: Table 2 day 55, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 55, policy.severity: 0.53, policy.length: 138}
  - {name: Table 2 day 60, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 60, policy.severity: 0.69, policy.length: 114}
  - {name: Table 2 day 64, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 64, policy.severity: 0.95, policy.length: 86}
  - {name: Table 3 no lockdown, model.r0: 1.6, model.i0: 0.00738,
     policy.start: 0, policy.severity: 0, policy.length: 0}
  - {name: Table 3 day 25, model.r0: 1.6, model.i0: 0.00738,
     policy.start: 25, policy.severity: 0.25, policy.length: 223.27}
  - {name: Table 3 day 35, model.r0: 1.6, model.i0: 0.00738,
     policy.start: 35, policy.severity: 0.28, policy.length: 212.16}
  - {name: Table 3 day 45, model.r0: 1.6, model.i0: 0.00738,
     policy.start: 45, policy.severity: 0.35, policy.length: 178.21}
  - {name: Table 3 day 50, model.r0: 1.6, model.i0: 0.00738,
     policy.start: 50, policy.severity: 0.41, policy.length: 166.65}
  - {name: Table 4 day 25, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 25, policy.severity: 0.43, policy.length: 115.27, policy.follow_up: 0.25}
  - {name: Table 4 day 30, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 30, policy.severity: 0.43, policy.length: 97.97, policy.follow_up: 0.25}
  - {name: Table 4 day 35, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 35, policy.severity: 0.45, policy.length: 80.8, policy.follow_up: 0.25}
  - {name: Table 4 day 45, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 45, policy.severity: 0.54, policy.length: 36.49, policy.follow_up: 0.25}

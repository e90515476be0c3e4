# Gallic, Lubrano and Michel (2021 working paper), Tables 2 to 4, at the policies that they
# print. This version of the model has no limit on intensive care.
cordon: 1
title: The lockdowns that the working paper prints
model: {plugin: sird_icu, overload: 0}
policy: {plugin: lockdown}
horizon: 300
metrics:
  thousand_deaths: {expression: 66e3 * deaths, title: Deaths among 66 million, unit: thousands}
  ever_infected: {expression: 1 - final(S), title: Ever infected, unit: share of population}
  peak: peak
cases:
  - {name: Table 2 R0 2 day 60, model.r0: 2, model.i0: 0.00124,
     policy.start: 60, policy.severity: 0.65, policy.length: 84}
  - {name: Table 2 R0 2.5 day 60, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 60, policy.severity: 0.68, policy.length: 81}
  - {name: Table 2 R0 3 day 61, model.r0: 3, model.i0: 4.54e-06,
     policy.start: 61, policy.severity: 0.73, policy.length: 78}
  - {name: Table 3 R0 2.5 day 45, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 45, policy.severity: 0.42, policy.length: 141}
  - {name: Table 3 R0 2.5 day 50, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 50, policy.severity: 0.46, policy.length: 137}
  - {name: Table 3 R0 2.5 day 55, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 55, policy.severity: 0.53, policy.length: 133}
  - {name: Table 3 R0 2.5 day 60, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 60, policy.severity: 0.69, policy.length: 114}
  - {name: Table 4 R0 2.5 day 20, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 20, policy.severity: 0.43, policy.length: 169, policy.follow_up: 0.25}
  - {name: Table 4 R0 2.5 day 30, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 30, policy.severity: 0.44, policy.length: 107, policy.follow_up: 0.25}
  - {name: Table 4 R0 2.5 day 40, model.r0: 2.5, model.i0: 9.39e-05,
     policy.start: 40, policy.severity: 0.48, policy.length: 64, policy.follow_up: 0.25}

cordon: 1
title: Is a lockdown worth its cost?
description: Three responses, valued by the deaths that they avert. The prices are invented.
parameters: {people: 1e6, daily_cost: 2e7}
model: sird_icu
policy: {plugin: lockdown, start: 40, severity: 0.2, length: 90}
horizon: 500
metrics:
  deaths: {expression: people * final(D), unit: deaths}
  averted: {expression: no_policy(deaths) - deaths, title: Deaths averted, unit: deaths}
  cost: {expression: 'discounted(daily_cost * mitigation, 3%)', unit: euros}
cases:
  - {name: none, policy: null}
  - {name: mild}
  - {name: firm, policy.severity: 0.4}
uncertainty:
  samples: 1024
  draw:
    model.r0: {uniform: [2.4, 3.4]}
    parameters.daily_cost: {lognormal: [16.8, 0.4]}
analyses:
  choice: {plugin: decide, cost: cost, effect: averted, willingness_to_pay: 60000}
  research: {plugin: information, cost: cost, effect: averted, willingness_to_pay: 60000}

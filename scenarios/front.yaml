# What each life saved costs in production: every lockdown that no other beats on both counts.
cordon: 1
title: Production against lives
model: {plugin: sird_icu}
policy: {plugin: lockdown}
horizon: 300
metrics:
  peak: max(I)
  still_infected: final(I)   # where this is large, the lockdown has only put deaths off
objectives:
  loss: {plugin: formula, minimize: production_loss}
  deaths: {plugin: fatalities}
optimize:
  vary:
    policy.start: {min: 0, max: 100}
    policy.severity: {min: 0, max: 1}
    policy.length: {min: 0, max: 200}

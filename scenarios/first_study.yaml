# There is money for one month of lockdown. When should it start, and how hard should it be?
# Swap the goal, and the answer changes: --set objective=icu_capacity
cordon: 1
title: The best month of lockdown
model: {plugin: sird_icu, r0: 2.5}
policy: {plugin: lockdown, length: 30}
objective: fatalities
horizon: 730
metrics: [deaths, peak]
optimize:
  vary:
    policy.start: {min: 0, max: 100}
    policy.severity: {min: 0, max: 1}

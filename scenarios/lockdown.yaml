# The best lockdown that starts on day 45, in the calibration of Gallic, Lubrano and Michel (2022).
# Swap the goal with: --set 'objective={plugin: icu_capacity}'
cordon: 1
title: The best lockdown
model: {plugin: sird_icu, r0: 2.5, i0: 9.39e-5}
policy: {plugin: lockdown, start: 45}
objective: {plugin: herd_immunity}
horizon: 300
optimize:
  vary:
    policy.severity: {min: 0, max: 1}
    policy.length: {min: 0, max: 300}

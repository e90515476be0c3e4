# The best lockdown that starts on day 45, in the calibration of Gallic, Lubrano and Michel (2022).
# It shows a warning, that the length is not pinned down: this goal does not count what a lockdown
# costs, so a longer one does as well. This goal does count it:
#   --set 'objective={plugin: formula, minimize: production_loss + life_cost}'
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

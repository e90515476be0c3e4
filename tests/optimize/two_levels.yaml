# Ladders over a spread of R0 and alpha. Their best values are in tests/expected/ladders/, from:
#   cordon run FILE --set optimize.evaluations=1000000 --set seed=2
cordon: 1
model: {plugin: sird_social}
policy: {plugin: ladder, levels: [0.6, 0.3]}
objective: {plugin: fatalities}
metrics: {}
output: {trajectory: false}
optimize:
  vary:
    policy.levels.0: {min: 0, max: 1}
    policy.levels.1: {min: 0, max: 1}
cases:
  - {name: smooth, model.r0: 2.65, model.alpha_new: 10, model.alpha_continue: 100}
  - {name: printed cliff, model.r0: 2.65, model.alpha_new: 10, model.alpha_continue: 1000}
  - {name: mild, model.r0: 1.5, model.alpha_new: 20, model.alpha_continue: 10000}
  - {name: early, model.r0: 2.2, model.alpha_new: 40, model.alpha_continue: 3000}
  - {name: many waves, model.r0: 4, model.alpha_new: 20, model.alpha_continue: 3000}
  - {name: fierce, model.r0: 5, model.alpha_new: 10, model.alpha_continue: 1000}
  - {name: small island, model.r0: 6.1, model.alpha_new: 14, model.alpha_continue: 191}

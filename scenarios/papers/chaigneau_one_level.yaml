# Chaigneau (2020), Figures 3 and 6, right: the best single level, for each tolerance of measures.
cordon: 1
extends: chaigneau_no_mitigation.yaml
title: The best single level of mitigation
policy: {plugin: ladder}
objective: {plugin: fatalities}
cases:
  - {name: alpha 20/20.1, model.alpha_new: 20, model.alpha_continue: 20.1}
  - {name: alpha 20/40, model.alpha_new: 20, model.alpha_continue: 40}
  - {name: alpha 5/10, model.alpha_new: 5, model.alpha_continue: 10}
  - {name: alpha 10/20, model.alpha_new: 10, model.alpha_continue: 20}
  - {name: alpha 10/50, model.alpha_new: 10, model.alpha_continue: 50}
  - {name: alpha 10/100, model.alpha_new: 10, model.alpha_continue: 100}
  - {name: alpha 10/1000, model.alpha_new: 10, model.alpha_continue: 1000}
  - {name: R0 4 alpha 10/20, model.r0: 4, model.alpha_new: 10, model.alpha_continue: 20}
  - {name: R0 5 alpha 10/20, model.r0: 5, model.alpha_new: 10, model.alpha_continue: 20}
optimize:
  vary:
    policy.levels.0: {min: 0, max: 1}

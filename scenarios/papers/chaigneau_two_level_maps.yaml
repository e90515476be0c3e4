# Chaigneau (2020), Figure 10: deaths over both levels. The stronger one is always taken first, so
# each map is symmetric.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: chaigneau_no_mitigation.yaml
title: Deaths over two levels of mitigation
policy: {plugin: ladder}
objective: {plugin: fatalities}
cases:
  - {name: alpha 10/20, model.alpha_new: 10, model.alpha_continue: 20}
  - {name: alpha 20/40, model.alpha_new: 20, model.alpha_continue: 40}
  - {name: alpha 10/100, model.alpha_new: 10, model.alpha_continue: 100}
  - {name: alpha 10/1000, model.alpha_new: 10, model.alpha_continue: 1000}
sweep:
  policy.levels.0: {from: 0.01, to: 1, step: 0.01}
  policy.levels.1: {from: 0.01, to: 1, step: 0.01}
plots:
  slices:
    title: Deaths against the first level, for some second levels
    where: among(policy.levels.1, 0.1, 0.2, 0.3, 0.4, 0.5, 0.53)
    x: policy.levels.0
    y: deaths_percent
    by: policy.levels.1
    panels: case

# Chaigneau (2020), Figure 11: the best level when the day of the vaccine is known. An even grid of
# 1,000 horizons stands in for the paper's random draws.
# Where the horizon is known, the best level may just delay a wave past it, and the run warns of
# that and of how fragile such a level is.
cordon: 1
extends: chaigneau_no_mitigation.yaml
title: The best level for each known horizon
model: {alpha_new: 10, alpha_continue: 20}
policy: {plugin: ladder}
objective: {plugin: fatalities}
sweep:
  horizon: {from: 180, to: 1460, count: 1000}
optimize:
  evaluations: 2000
  vary:
    policy.levels.0: {min: 0, max: 1}
plots:
  ordered: {title: "The best levels, from least to greatest", kind: sorted, y: policy.levels.0}

# The fifteen plans of Ferchiou, Bornet, Lhermie and Raboisson (2020), reached in 8 weeks and kept.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: ../toulouse.yaml
title: Toulouse's fifteen plans over 300 days
policy: {option: O3}
horizon: 300
metrics: {total_cost: total_cost, deaths: deaths, person_days_locked: person_days_locked}
sweep:
  policy.plan: [L1, L2, L3, L4, L5, L6, L7, L8, L9, L10, L11, L12, L13, L14, L15]
analyses:
  front: {plugin: pareto, minimize: [total_cost, deaths, person_days_locked]}

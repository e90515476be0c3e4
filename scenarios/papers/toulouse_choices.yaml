# The whole study of Ferchiou, Bornet, Lhermie and Raboisson (2020), as reconstructed: every plan,
# option, economy and transmission rate, and the cheapest strategy in each of 27 cells of limits.
# The limits are quantiles within each option, as in the paper. Pooled ones are a sounder comparison:
#   --set analyses.choices.within=null
cordon: 1
extends: ../toulouse.yaml
title: The cheapest way out of lockdown under limits on deaths, welfare and beds
sweep:
  policy.economy: [E0, E1, E2, E3, E4, E5]
  policy.option: [O1, O2, O3, O34, O35]
  policy.plan: [L1, L2, L3, L4, L5, L6, L7, L8, L9, L10, L11, L12, L13, L14, L15, L99]
  horizon: [300, 600]
  model.transmission: [0.06, 0.125, 0.25]
analyses:
  choices:
    plugin: choose
    where: >-
      horizon == 300 and policy.option != "O35" or
      horizon == 600 and among(policy.option, "O34", "O35")
    by: [policy.economy, horizon, model.transmission]
    minimize: total_cost
    within: policy.option
    tie_order: policy.option
    limits:
      mortality: {of: deaths, at_most: {low: q25, medium: q50, high: none}}
      welfare: {of: person_days_locked, at_most: {high: q50, medium: q75, low: none}}
      saturation: {of: bed_days_lacking, at_most: {low: q25, medium: q50, high: none}}
plots:
  choices: # Figures 5 and 6, for one economy.
    title: The cheapest plan and option under each set of limits, in economy E1
    caption: The last word above each panel is the limit on saturation. Grey cells have no strategy.
    from: choices
    where: policy.economy == "E1"
    kind: heatmap
    x: mortality
    y: welfare
    panels: [horizon, model.transmission, saturation]
    value: total_cost
    label: [policy.plan, policy.option]

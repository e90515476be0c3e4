# The paper tries fifteen plans. This searches the releases themselves for the front of cost, deaths
# and time locked down, and then asks of each plan whether the front beats it in all three.
# Containment costs nothing in the model, so it is not searched: each case keeps one of the paper's.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: ../toulouse.yaml
title: Toulouse's releases, searched freely
policy: {option: O3}
horizon: 300
metrics: {peak_icu: peak_icu, still_infectious: final(I)}
cases:
  - {name: no containment, policy.plan: L1}
  - {name: containment of L11, policy.plan: L11}
  - {name: containment of L12, policy.plan: L12}
objectives:
  total_cost: {plugin: total_cost}
  deaths: {plugin: fatalities}
  person_days_locked: {plugin: formula, minimize: person_days_locked}
optimize:
  vary: # Medical and essential workers are never locked down.
    policy.release.young: {min: 0.03, max: 1}
    policy.release.students: {min: 0.03, max: 1}
    policy.release.unemployed: {min: 0.03, max: 1}
    policy.release.seniors: {min: 0.03, max: 1}
    policy.release.active_lower: {min: 0.03, max: 1}
    policy.release.active_fixed: {min: 0.03, max: 1}
    policy.release.active_intermediate: {min: 0.03, max: 1}
    policy.release.active_higher: {min: 0.03, max: 1}
analyses:
  pairs: # Each point of the fronts, beside each plan. Change both scenarios if you change one.
    plugin: join
    with: {scenario: toulouse_plans.yaml}
    on: 1
    several: true
    columns: [policy.plan, total_cost, deaths, person_days_locked]
    suffix: _of_plan
  gains: # The least of a point's three gains on a plan, as a share of the plan's figure.
    plugin: derive
    from: pairs
    columns:
      plan: policy.plan_of_plan
      least_gain: >-
        1 - max(total_cost / total_cost_of_plan, deaths / deaths_of_plan,
                person_days_locked / person_days_locked_of_plan)
  plans:
    plugin: summarize
    from: gains
    by: [case, plan]
    columns: {beaten: max(least_gain) > 0, least_gain: max(least_gain)}
  beaten_by: {plugin: rank, from: gains, where: least_gain > 0, by: plan, maximize: least_gain, top: 1, ties: first}

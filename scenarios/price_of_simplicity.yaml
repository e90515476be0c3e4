# The best policy of any shape, beside the best of two kinds that are easy to announce.
# The free policy holds the epidemic at the capacity of intensive care, where the death rate has a
# corner. So its search may stop just short of the optimum, and warns of that.
cordon: 1
title: How much does a simple policy cost?
parameters: {ready: 42} # No measure can start before this day.
model: sird_icu
horizon: 400
objective: {plugin: formula, minimize: production_loss + life_cost}
cases:
  - name: Any shape
    policy: {plugin: free_form, from: ready, to: ready + 150, pieces: 50}
    optimize:
      vary: {policy.levels.*: {min: 0, max: 1}}
  - name: One lockdown
    policy: {plugin: lockdown, start: ready} # A search finds no later start that does better.
    optimize:
      vary:
        policy.severity: {min: 0, max: 1}
        policy.length: {min: 0, max: 200}
      evaluations: 6000
  - name: Ladder of two levels
    parameters.alpha: 12 # The top level starts at alpha * I, and a level ends at twice that.
    policy:
      plugin: ladder
      levels: [0.45, 0.2]
      start_limit: if(t < ready, 0, alpha * I)
      continue_limit: 2 * alpha * I
    optimize:
      vary:
        policy.levels.*: {min: 0, max: 1}
        parameters.alpha: {min: 1, max: 100, scale: log}
      evaluations: 20000

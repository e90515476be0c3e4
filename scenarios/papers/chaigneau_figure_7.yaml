# Chaigneau (2020), Figure 7: the best single level when the end of the epidemic is uncertain.
# For the curves themselves:
#   --set optimize=null --set 'sweep={policy.levels.0: {from: 0, to: 1, count: 101}}'
# The warning of a fragile optimum is a finding; see docs/papers.md.
cordon: 1
title: "Chaigneau (2020), Figure 7: an uncertain horizon"
model: {plugin: sird_social, alpha_new: 10, alpha_continue: 20}
policy: {plugin: ladder, levels: [0.4]}
objective: {plugin: fatalities}
metrics:
  deaths_percent: {expression: 100 * final(D), title: Deaths, unit: "% of population"}
optimize:
  vary:
    policy.levels.0: {min: 0, max: 1}
uncertainty:
  draw:
    horizon: {uniform: [180, 730]}
cases:
  - {name: half a year to two years}
  - {name: one to three years, uncertainty.draw.horizon.uniform: [365, 1095]}

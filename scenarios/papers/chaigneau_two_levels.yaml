# Chaigneau (2020), Table 1 and Figure 4. The last optimum lies beside a cliff.
# The warning of a fragile optimum is a finding; see docs/papers.md.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: chaigneau_no_mitigation.yaml
title: The best two levels of mitigation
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
optimize:
  vary:
    policy.levels.0: {min: 0, max: 1}
    policy.levels.1: {min: 0, max: 1}

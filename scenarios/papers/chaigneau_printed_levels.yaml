# Chaigneau (2020), Figures 3 and 6 and Tables 1 and 2, at the levels that it prints.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: chaigneau_no_mitigation.yaml
title: The ladders that Chaigneau prints
policy: {plugin: ladder}
objective: {plugin: fatalities}
metrics:
  switches: {expression: final(policy.switches), title: Changes of level}
cases:
  - {name: Figure 3 R0 2.65 alpha 20/20.1, model.r0: 2.65,
     model.alpha_new: 20, model.alpha_continue: 20.1, policy.levels: [0.391]}
  - {name: Figure 3 R0 2.65 alpha 20/40, model.r0: 2.65,
     model.alpha_new: 20, model.alpha_continue: 40, policy.levels: [0.405]}
  - {name: Figure 3 R0 2.65 alpha 5/10, model.r0: 2.65,
     model.alpha_new: 5, model.alpha_continue: 10, policy.levels: [0.385]}
  - {name: Figure 3 R0 2.65 alpha 10/20, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 20, policy.levels: [0.399]}
  - {name: Figure 3 R0 2.65 alpha 10/50, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 50, policy.levels: [0.417]}
  - {name: Figure 3 R0 2.65 alpha 10/100, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 100, policy.levels: [0.423]}
  - {name: Figure 3 R0 2.65 alpha 10/1000, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 1000, policy.levels: [0.599]}
  - {name: Table 1 R0 2.65 alpha 20/20.1, model.r0: 2.65,
     model.alpha_new: 20, model.alpha_continue: 20.1, policy.levels: [0.436, 0.162]}
  - {name: Table 1 R0 2.65 alpha 20/40, model.r0: 2.65,
     model.alpha_new: 20, model.alpha_continue: 40, policy.levels: [0.444, 0.139]}
  - {name: Table 1 R0 2.65 alpha 5/10, model.r0: 2.65,
     model.alpha_new: 5, model.alpha_continue: 10, policy.levels: [0.451, 0.19]}
  - {name: Table 1 R0 2.65 alpha 10/20, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 20, policy.levels: [0.448, 0.166]}
  - {name: Table 1 R0 2.65 alpha 10/50, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 50, policy.levels: [0.458, 0.133]}
  - {name: Table 1 R0 2.65 alpha 10/100, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 100, policy.levels: [0.468, 0.121]}
  - {name: Table 1 R0 2.65 alpha 10/1000, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 1000, policy.levels: [0.925, 0.531]}
  - {name: Table 2 R0 2.65 alpha 20/20.1, model.r0: 2.65,
     model.alpha_new: 20, model.alpha_continue: 20.1, policy.levels: [0.456, 0.227, 0.096]}
  - {name: Table 2 R0 2.65 alpha 20/40, model.r0: 2.65,
     model.alpha_new: 20, model.alpha_continue: 40, policy.levels: [0.465, 0.198, 0.077]}
  - {name: Table 2 R0 2.65 alpha 5/10, model.r0: 2.65,
     model.alpha_new: 5, model.alpha_continue: 10, policy.levels: [0.485, 0.271, 0.123]}
  - {name: Table 2 R0 2.65 alpha 10/20, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 20, policy.levels: [0.471, 0.232, 0.098]}
  - {name: Table 2 R0 2.65 alpha 10/50, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 50, policy.levels: [0.486, 0.197, 0.076]}
  - {name: Table 2 R0 2.65 alpha 10/100, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 100, policy.levels: [0.579, 0.332, 0.176]}
  - {name: Table 2 R0 2.65 alpha 10/1000, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 1000, policy.levels: [0.999, 0.558, 0.533]}
  - {name: Figure 6 R0 4 alpha 10/20, model.r0: 4,
     model.alpha_new: 10, model.alpha_continue: 20, policy.levels: [0.528]}
  - {name: Figure 6 R0 5 alpha 10/20, model.r0: 5,
     model.alpha_new: 10, model.alpha_continue: 20, policy.levels: [0.588]}

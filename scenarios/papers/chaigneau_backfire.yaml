# Chaigneau (2020), Figure 8: levels that are too strong to last bring wave after wave. The
# caption gives alpha 20/40 on the left, but its figure belongs to 10/20.
cordon: 1
extends: chaigneau_printed_levels.yaml
title: When strong mitigation backfires
cases:
  - {name: One level, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 20, policy.levels: [0.65]}
  - {name: Three levels, model.r0: 2.65,
     model.alpha_new: 10, model.alpha_continue: 100, policy.levels: [0.999, 0.558, 0.533]}

# The same three kinds of policy, each chosen anew, when no measure is ready until a week later.
cordon: 1
extends: price_of_simplicity.yaml
title: What does a week's delay cost?
sweep:
  parameters.ready: [42, 49]

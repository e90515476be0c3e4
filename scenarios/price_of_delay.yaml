# The same three kinds of policy, each chosen anew, when no measure is ready until a week later.
# A late start needs a hard stop and then a milder level, and one lockdown cannot be both. For the
# warning of a corner, see price_of_simplicity.yaml.
cordon: 1
extends: price_of_simplicity.yaml
title: What does a week's delay cost?
sweep:
  parameters.ready: [42, 49]

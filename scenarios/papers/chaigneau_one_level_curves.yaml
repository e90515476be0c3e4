# Chaigneau (2020), Figures 3 and 6, left: deaths against the level. Too strong a level backfires.
cordon: 1
extends: chaigneau_one_level.yaml
title: Deaths against the level of mitigation
optimize: null
sweep:
  policy.levels.0: {from: 0, to: 1, count: 501}

# After epirecipes/sir-julia. The search may choose any shape, and finds one lockdown at full strength.
cordon: 1
extends: flatten_the_curve.yaml
title: The fewest cases for the effort of ten days of full lockdown
objective: {plugin: formula, minimize: cases}
optimize:
  subject_to: [effort <= 10]

# Gallic, Lubrano and Michel (2022), Table 4: the lockdown that holds the peak at the capacity of
# intensive care, followed by lighter measures until a vaccine comes.
# The warning that values are not pinned down is a finding; see docs/papers.md.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: ../lockdown.yaml
title: Lockdowns that keep intensive care from overflowing
policy: {follow_up: 0.25}
objective: {plugin: icu_capacity}
sweep:
  policy.start: [25, 30, 35, 45]

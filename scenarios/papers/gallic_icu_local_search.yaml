# Gallic, Lubrano and Michel (2022), Table 4, by their own method: Nelder-Mead, on Euler steps of
# 0.01 days. Their lockdowns are local minima; gallic_icu_capacity.yaml finds the global ones.
# They do not print their first guess. From a severity of 0.7, day 35 ends in the other basin.
cordon: 1
extends: gallic_icu_capacity.yaml
title: Lockdowns that keep intensive care from overflowing, by local search
policy: {severity: 0.5, length: 80}
optimize: {method: nelder_mead}
solver: {method: euler, step: 0.01} # 30,000 steps a run; the default solver moves lengths by 0.1.
sweep:
  policy.start: [25, 30, 35]

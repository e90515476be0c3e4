# Gallic, Lubrano and Michel (2022), Table 4 by their own method: Euler steps, and Nelder and Mead's
# search from (0.7, 80). The loss barely depends on the length, so the path of the search decides it.
cordon: 1
extends: gallic_icu_capacity.yaml
title: The same lockdowns by a local search
policy: {severity: 0.7, length: 80}
solver: {method: euler, step: 0.01}
metrics: [peak]
optimize: {method: nelder_mead, evaluations: 300}

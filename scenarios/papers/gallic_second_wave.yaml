# Gallic, Lubrano and Michel (2021 working paper), Figure 3: a lockdown that is too hard and
# too early leaves too many susceptible, and a second wave follows.
cordon: 1
extends: gallic_wp_printed_lockdowns.yaml
title: A second wave after a hard lockdown
policy: {severity: 0.88, length: 55}
cases: null
sweep:
  policy.start: [40, 45, 50]

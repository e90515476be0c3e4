# Gallic, Lubrano and Michel (2021 working paper), Tables 2 to 4 and Figures 2 and 4: the
# optimal lockdowns, found afresh.
# The warning that values are not pinned down is a finding; see docs/papers.md.
cordon: 1
extends: gallic_wp_printed_lockdowns.yaml
title: The working paper's lockdowns, optimised
objective: {plugin: herd_immunity}
cases:
  - {name: Table 2 R0 2 day 60, model.r0: 2, model.i0: 0.00124, policy.start: 60}
  - {name: Table 2 R0 2.5 day 60, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 60}
  - {name: Table 2 R0 3 day 61, model.r0: 3, model.i0: 4.54e-06, policy.start: 61}
  - {name: Table 3 R0 2.5 day 45, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 45}
  - {name: Table 3 R0 2.5 day 50, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 50}
  - {name: Table 3 R0 2.5 day 55, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 55}
  - {name: Table 3 R0 2.5 day 60, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 60}
  - {name: Table 4 R0 2.5 day 20, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 20,
     policy.follow_up: 0.25, objective: icu_capacity}
  - {name: Table 4 R0 2.5 day 30, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 30,
     policy.follow_up: 0.25, objective: icu_capacity}
  - {name: Table 4 R0 2.5 day 40, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 40,
     policy.follow_up: 0.25, objective: icu_capacity}
optimize:
  vary:
    policy.severity: {min: 0, max: 1}
    policy.length: {min: 0, max: 300}

# Gallic, Lubrano and Michel (2022), Tables 2 and 3: the lockdown that ends at herd immunity, for
# each start. The paper counts the start backwards from the peak on day 65.
# The warning that values are not pinned down is a finding; see docs/papers.md.
cordon: 1
extends: ../lockdown.yaml
title: Lockdowns that reach herd immunity without overshoot
cases:
  - {name: R0 2.5 day 35, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 35}
  - {name: R0 2.5 day 45, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 45}
  - {name: R0 2.5 day 50, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 50}
  - {name: R0 2.5 day 55, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 55}
  - {name: R0 2.5 day 60, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 60}
  - {name: R0 2.5 day 64, model.r0: 2.5, model.i0: 9.39e-05, policy.start: 64}
  - {name: R0 1.6 day 25, model.r0: 1.6, model.i0: 0.00738, policy.start: 25}
  - {name: R0 1.6 day 35, model.r0: 1.6, model.i0: 0.00738, policy.start: 35}
  - {name: R0 1.6 day 45, model.r0: 1.6, model.i0: 0.00738, policy.start: 45}
  - {name: R0 1.6 day 50, model.r0: 1.6, model.i0: 0.00738, policy.start: 50}
plots:
  phase_plane: # Figure 2.
    title: Paths to herd immunity when R0 is 2.5
    from: trajectory
    where: model.r0 == 2.5
    kind: curves
    x: S
    y: I
    by: policy.start
    x_axis: {marks: {herd immunity: 1/2.5}}
  phase_plane_low: # Figure 3.
    title: Paths to herd immunity when R0 is 1.6
    from: trajectory
    where: model.r0 == 1.6
    kind: curves
    x: S
    y: I
    by: policy.start
    x_axis: {marks: {herd immunity: 1/1.6}}

# The best two-level ladder lies beside a cliff, and works only if R0 is known exactly.
# With R0 uncertain by 5%, a milder ladder does better, above all in the worst draws.
# The run warns that the first is fragile, which is the point. It also warns that the epidemic is
# still growing at the horizon: as in Chaigneau (2020), nothing after that day counts.
cordon: 1
title: A cliff optimum beside a robust one
model: {plugin: sird_social, r0: 2.65, alpha_new: 10, alpha_continue: 1000}
policy: {plugin: ladder, levels: [0.924036, 0.529088]}   # what the first case finds
objective: {plugin: fatalities}
metrics:
  days_restricted: days(mitigation > 0)
optimize:
  vary:
    policy.levels.0: {min: 0, max: 1}
    policy.levels.1: {min: 0, max: 1}
uncertainty:
  draw:
    model.r0: {normal: {mean: 2.65, cv: 5%}}
cases:
  - {name: "cliff, R0 known", uncertainty: null}
  - {name: "cliff, R0 uncertain", optimize: null}
  - {name: "robust, R0 uncertain"}

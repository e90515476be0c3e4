cordon: 1
model:
  plugin: compartments
  initial: {cost: 0}
  flows: {-> cost: "if(t < 1, 1, 3) * mitigation^2"}
policy: {plugin: free_form, from: 0, to: 2, pieces: 2, levels: 0.5, ramp: false}
horizon: 2
objective: {plugin: formula, minimize: final(cost)}
optimize:
  method: gradient
  starts: 2
  vary: {policy.levels.*: {min: 0, max: 1, sum: 0.8}}
  subject_to: [max(mitigation) <= 0.9]

cordon: 1
parameters: {gain: 1, treated: 0}
model:
  plugin: compartments
  initial: {spent: 0, lived: 0}
  flows: {-> spent: 100 * treated, -> lived: gain * treated}
horizon: 1
metrics: {cost: final(spent), effect: final(lived)}
cases: [{name: wait}, {name: treat, parameters.treated: 1}]
uncertainty:
  draw: {parameters.gain: {uniform: [0, 4]}}
  samples: 1024
analyses:
  ratios: {plugin: icer, cost: cost, effect: effect}
  choice: {plugin: decide, cost: cost, effect: effect, willingness_to_pay: [100]}
  research: {plugin: information, cost: cost, effect: effect, willingness_to_pay: [100]}

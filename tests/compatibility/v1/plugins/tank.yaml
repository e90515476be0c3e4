cordon: 1
model: {plugin: tank, parts: parts.csv}
policy: valve
objective: square
sweep:
  model.inflow: [0, 0.2]
analyses:
  best: {plugin: least, of: 2 * left}

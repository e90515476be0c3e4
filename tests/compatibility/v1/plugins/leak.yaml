cordon: 1
model: leak
policy: plug
objective: priced
sweep:
  policy.level: [0.5, 1]
analyses:
  between: {plugin: middle, of: left}

cordon: 1
model: sird_social
policy: {plugin: ladder, levels: [0.5, 0.2]}
horizon: 200
objectives:
  lives: fatalities
  effort: {plugin: formula, minimize: integral(mitigation)}
optimize:
  vary:
    policy.levels.0: {min: 0.2, max: 1}
  points: 8
  evaluations: 200

cordon: 1
extends: two_levels.yaml
policy: {plugin: ladder, levels: [0.6, 0.4, 0.2]}
optimize:
  vary:
    policy.levels.2: {min: 0, max: 1}

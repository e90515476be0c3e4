# Once the plugin is built: cordon run scenario.yaml --plugin-path build
cordon: 1
title: What a lockdown loses by starting on another day
model: {plugin: sird_icu}
policy: {plugin: lockdown, start: 45, severity: 0.5, length: 100}
metrics: {deaths: 66e6 * final(D)}
sweep:
  policy.start: [25, 35, 45, 55]
analyses:
  regrets: {plugin: my_plugin, minimize: deaths}

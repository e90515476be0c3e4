# Once the plugin is built: cordon run scenario.yaml --plugin-path build
cordon: 1
title: Breaks at three thresholds
model: {plugin: sird_icu}
policy: {plugin: my_plugin, level: 0.7, length: 21}
horizon: 730
sweep:
  policy.threshold: [0.02, 0.05, 0.1]

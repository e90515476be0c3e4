# Once the plugin is built: cordon run scenario.yaml --plugin-path build
cordon: 1
title: The severity that is worth its price
model: {plugin: sird_icu}
policy: {plugin: lockdown, start: 45, severity: 0.5, length: 100}
objective: {plugin: my_plugin, price: 0.002}
horizon: 730
optimize:
  vary:
    policy.severity: {min: 0, max: 1}

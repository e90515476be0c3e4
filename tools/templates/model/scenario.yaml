# Once the plugin is built: cordon run scenario.yaml --plugin-path build
cordon: 1
title: Lockdowns of four severities
model: {plugin: my_plugin, r0: 2.5}
policy: {plugin: lockdown, start: 45, severity: 0.5, length: 60}
sweep:
  policy.severity: [0, 0.2, 0.4, 0.6]

# Once the plugin is built: cordon run scenario.yaml --plugin-path build
cordon: 1
title: The growth of made-up counts that double each week
data:
  - {file: cases.csv}
model: {plugin: my_plugin, series: new_cases, lag: 7}

# Chaigneau (2020), Figure 2: if a measure could last for ever, the strongest would be the best.
cordon: 1
extends: chaigneau_no_mitigation.yaml
title: Mitigation that is never lifted
policy: {plugin: trigger, watch: I, start_above: 1%, stop_below: 0}
objective: {plugin: fatalities}
sweep:
  policy.level: {from: 0, to: 1, count: 201}

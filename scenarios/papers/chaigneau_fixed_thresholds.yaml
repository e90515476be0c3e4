# Chaigneau (2020), Figure 9, left: thresholds that do not depend on the level.
cordon: 1
extends: chaigneau_no_mitigation.yaml
title: Deaths under fixed thresholds of 4% and 2%
policy: {plugin: trigger, watch: I, start_above: 4%, stop_below: 2%}
objective: {plugin: fatalities}
sweep:
  policy.level: {from: 0, to: 1, count: 1001}

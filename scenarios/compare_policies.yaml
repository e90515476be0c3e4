# Four kinds of policy on one epidemic, and two measures together.
cordon: 1
title: Which kind of policy serves best?
model: {plugin: sird_icu}
objective: {plugin: formula, minimize: production_loss + life_cost}
horizon: 500
cases:
  - name: Lockdown
    policy: {plugin: lockdown, start: 35, severity: 0.4, length: 200}
  - name: Stop and go
    policy: {plugin: trigger, start_above: 4%, stop_below: 1%, level: 0.7, delay: 3}
  - name: Ladder
    policy: {plugin: ladder, levels: [0.45, 0.2], start_limit: 12 * I, continue_limit: 24 * I}
  - name: Slow reopening
    policy: {plugin: schedule, ramp: true, steps: [{day: 40, level: 0.55}, {day: 300, level: 0}]}
  - name: Masks and more beds
    policies:
      masks: {plugin: lockdown, start: 20, severity: 0.3, length: 300}
      beds: {plugin: lockdown, control: extra_capacity, start: 60, severity: 0.05, length: 300}

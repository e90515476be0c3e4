cordon: 1
extends: base.yaml
start_date: 2020-02-01
objective: {plugin: icu_capacity}
seed: 7
calibrate:
  vary:
    model.i0: {min: 1e-8, max: 0.01, scale: log}
  targets: {"argmax(I)": 65}
  with: {policy.severity: 0}
optimize:
  vary:
    policy.start: {min: 2020-02-15, max: 2020-04-01}
  subject_to: ["peak <= 0.3"]
  evaluations: 200

# Makes simulated_cases.csv: the daily infections of an invented outbreak among ten million people,
# with no delay and no noise, beside the model's own R.
cordon: 1
title: A simulated outbreak

model: {plugin: sird_icu, r0: 2, gamma: 0.2, i0: 1e-5}
policy: {plugin: lockdown, start: 30, severity: 0.65, length: 45}
start_date: 2020-03-01
horizon: 120

analyses:
  days:
    plugin: derive
    from: trajectory
    columns:
      region: '"Simulated"'
      new_cases: round(1e7 * (S - lag(S, -1)))
      true_R: round(1000 * 2 * (1 - mitigation) * S) / 1000
    keep: [region, date, new_cases, true_R]
  simulated_cases: {plugin: derive, from: days, where: not is_missing(new_cases)}

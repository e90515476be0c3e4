cordon: 1
model:
  plugin: compartments
  dimensions: {age: [young, old], region: [north, south]}
  contacts:
    meets: {over: age, rows: [[9, 1], [3, 7]]}
    comes: {over: region, file: travel.csv, transpose: true}
  parameters:
    N: {file: people.csv}
    speed: {age: {young: 0.1, old: 0.2}}
  controls: {closure: {by: region}}
  initial: {X: N, Y: 0}
  flows: {X -> Y: speed * (1 - closure) * X}
  outputs:
    left: sum(X, age) / sum(N, age)
    present: comes(N)
    radius: spectral_radius(meets)
policy: {plugin: trigger, each: region, every: 2, control: closure, watch: 1 - left,
         start_above: 50%, stop_below: 0, level: 1}
horizon: 20
metrics:
  old_in_north: final(X.old.north)
  visitors: final(present.young.south)
  growth: final(radius)
  closed: {expression: days(closure > 0), by: region}
output: {by: region, step: 10}

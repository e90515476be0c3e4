cordon: 1
extends: base.yaml
start_date: 2020-02-01
horizon: 2020-11-01
policies:
  masks: {plugin: schedule, steps: [{day: 2020-03-01, level: 0.2}, {day: 150, level: 0}], ramp: true}
  closure: {plugin: trigger, watch: I, start_above: 4%, stop_below: 1%, level: 0.5, delay: 3}
  beds: {plugin: lockdown, control: extra_capacity, start: 60, severity: 0.02, length: 200}
objective: herd_immunity
metrics:
  dead: {expression: 66e6 * deaths, title: Deaths, unit: people}
  peak: max(I)
  times: argmax(I) + argmin(S) + days(0.01 < I <= 1 and not rate(I) > 0 or t == horizon)
  levels: at(R, 2020-06-01) + min(S) + mean(I) + integral(mitigation)
  sums: abs(sqrt(exp(log(ln(log10(1e10)))))) + pow(sin(pi), 2) + cos(0) ** tanh(1) ^ 2
  more: floor(ceil(round(mod(7, 4)))) + clamp(r0, 0, 1) + if(is_missing(peak) != true, 1, false)
cases:
  - {name: mild, model.r0: 1.6}
  - {name: severe, model.r0: 3}
sweep:
  policies.beds.start: {from: 2020-03-01, to: 2020-03-15, step: 14}
  model.i0: {from: 1e-5, to: 1e-4, count: 2, scale: log}
  solver.method: [dopri5]
solver: {rtol: 1e-6, atol: 1e-12, max_step: 10, max_steps: 1e5, max_switches: 100}
output: {results: true, trajectory: true, step: 30}
analyses:
  front: {plugin: pareto, minimize: [dead], maximize: [peak]}
  best: {plugin: choose, minimize: dead, limits: {peak: q50}, by: case}
  ranks: {plugin: rank, minimize: dead, where: 'among(case, "mild")'}
  both: {plugin: join, from: best, with: ranks, on: case, several: true}
  more: {plugin: derive, columns: {twice: {expression: 2 * peak, title: Twice}}, sort: -twice}
  all: summarize
  some: {plugin: summarize, columns: {n: count(), middle: median(peak), low: "quantile(dead, 0.1)"}}
  tied: {plugin: correlate, x: [peak, dead]}
plots:
  ill: {from: trajectory, y: 100 * I, by: case, y_axis: {scale: log, min: 0.01, marks: {Alert: 2}}}
  both: {kind: points, x: peak, y: dead, label: case, layers: [{from: front, kind: lines}]}

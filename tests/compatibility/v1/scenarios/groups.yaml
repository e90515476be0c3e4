cordon: 1
horizon: 30
model:
  plugin: compartments
  groups: [young, old]
  contacts:
    home: {young: {young: 8, old: 2}, old: {young: 2, old: 3}}
  parameters: {gamma: 1/5, q: 2 / spectral_radius(home / gamma), N: {young: 100, others: 100}}
  controls: {doses: {combine: sum}}
  series: {caution: {steps: [{day: 0, level: 0}, {day: 20, level: 0.4}], ramp: true}}
  stages: {I: 2}
  initial: {S: N - I, I: 1, R: 0}
  flows:
    S -> I: q * (1 - mitigation) * (1 - caution) * S * home(I / N)
    I -> R: [gamma * I, "if(t > 10, 0.01, 0) * I"]
    S -> R: doses * S
    -> S.young: 0.1
    R ->: R / 1000
  outputs: {ill: sum(I)}
policy: {plugin: schedule, data: {day: [0, 10], level: [0, 0.3]}}

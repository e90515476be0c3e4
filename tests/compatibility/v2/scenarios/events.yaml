cordon: 1
model:
  plugin: compartments
  groups: [young, old]
  parameters: {priority: {young: 2, old: 1}}
  stages: {W: {count: 2, flow: W ->}}
  initial: {S: 100, V: 0, W: 1, X: 64, T: 0}
  flows:
    S -> V: allot(15, priority, S)
    W ->: W / 5
  events:
    cull: {day: 1, every: 4, flows: {X ->: X / 2}}
    alarm: {when: X < 20, set: {T: t}}
horizon: 10
metrics: {young: final(V.young), waning: final(W.old), spared: final(X.old), alarm: final(T.old)}

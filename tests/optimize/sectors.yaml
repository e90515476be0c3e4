# In the style of DAEDALUS, and simpler: 45 sectors and everybody else.
cordon: 1
model:
  plugin: compartments
  groups: {file: studies/sectors/sectors.csv}
  parameters:
    N: {file: studies/sectors/sectors.csv}
    work_contacts: {file: studies/sectors/sectors.csv}
    gva: {file: studies/sectors/sectors.csv} # Million dollars a day.
    open: {file: studies/sectors/sectors.csv} # The share that stays open under closures.
    q: 0.04
  controls: {closure: {}}
  initial: {S: N - I, E: 0, I: 1e-6 * N, H: 0, R: 0}
  outputs:
    openness: 1 - closure * (1 - open)
    closure_loss: sum(gva * (1 - openness))
  flows:
    S -> E: q * S * (6 * sum(I) / sum(N) + work_contacts * openness^2 * I / N)
    E -> I: E / 4.6
    I -> H: 0.03 * I / 4
    I -> R: 0.97 * I / 4
    H -> R: H / 12
policy: {plugin: lockdown, control: closure, start: 30, length: 180, severity: 1}
horizon: 210
metrics: {closures: integral(closure_loss), beds: max(H)}
objective: {plugin: formula, minimize: closures}
optimize:
  vary: {model.parameters.open.*: {min: 0.3, max: 1}}
  subject_to: [beds <= 18000]

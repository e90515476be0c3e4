# The ladder benchmark, with sird_social written as a model in YAML.
extends: ladder.yaml
title: A two-level ladder over a million pairs of levels, on a model in YAML
model:
  plugin: compartments
  parameters: {r0: 2.65, i0: 0.001, gamma: 1/15, fatality: 0.005, alpha_new: 10, alpha_continue: 20}
  initial: {S: 1 - i0, I: i0, R: 0, D: 0}
  flows:
    S -> I: r0 * gamma * (1 - mitigation) * S * I
    I -> R: (1 - fatality) * gamma * I
    I -> D: fatality * gamma * I
  outputs:
    can_start: alpha_new * I
    can_continue: alpha_continue * I

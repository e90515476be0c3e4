# The same outbreak as a jump process, fitted by a particle filter. One first case may recover
# before infecting anybody, and chance decides how soon the others follow.
# It gets the same warning as boarding_school_bayes.yaml, for the same reason: chance cannot make up
# for exponential days in bed. The same remedy ends it, and raises log_evidence from -65.9 to -63.5.
cordon: 1
extends: boarding_school.yaml
title: Influenza at a boarding school, as a matter of chance
solver: {method: gillespie}
horizon: 40

calibrate:
  method: bayes
  likelihood: negative_binomial
  fit: {I: {column: in_bed, k: 10}}
  vary:
    model.parameters.beta: {min: 0, max: 10, prior: {normal: [2, 1]}}
    model.parameters.gamma: {min: 0, max: 5, prior: {normal: [0.4, 0.5]}}
  with: null

# What would the next first case bring, if the school stayed open?
policy: null
objective: null
optimize: null
metrics:
  takes_off: boys_ill > 50
uncertainty: {draw: fitted, samples: 1024}

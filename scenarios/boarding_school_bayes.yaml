# The posterior of an outbreak, carried into the choice of a policy. The priors are those of
# Grinsztajn, Semenova, Margossian and Riou (2021), Statistics in Medicine 40:6209.
# The run warns that the fit stays above or below the data, and the warning is right. Under their
# SIR model the days in bed are exponential, so the outbreak tails off, while the real one ended
# abruptly. With three stages the warning goes, and log_evidence rises from -67.2 to -61.0:
#   --set 'model.stages={I: 3}'
cordon: 1
extends: boarding_school.yaml
title: Influenza at a boarding school, with priors
parameters: {overdispersion: 0.1}

calibrate:
  method: bayes
  likelihood: negative_binomial
  fit: {I: {column: in_bed, k: 1 / overdispersion}}
  vary:
    model.parameters.beta: {min: 0, max: 10, prior: {normal: [2, 1]}}
    model.parameters.gamma: {min: 0, max: 5, prior: {normal: [0.4, 0.5]}}
    parameters.overdispersion: {min: 0, max: 5, prior: {exponential: {mean: 0.2}}}

# Each closure is judged by its mean over the posterior.
uncertainty: {draw: fitted, samples: 64}

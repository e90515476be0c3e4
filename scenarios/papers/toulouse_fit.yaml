# How many were infected in Toulouse on 8 March 2020? The paper does not say. This fits the number to
# the beds in use in Haute-Garonne during the lockdown, from Santé publique France.
# The run warns that, with its one fitted value, the model misses the beds for days on end.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: ../toulouse.yaml
title: Toulouse's first infections, from the beds in use
data: [{file: spf_2020-09-07/donnees-hospitalieres-covid19-2020-09-07-19h00.csv}]
regions: [Haute-Garonne]
period: {from: 2020-03-18, to: 2020-05-11}
calibrate:
  # The city has 475,500 of the department's 1,400,000 people; hosp includes intensive care.
  fit: {(H + ICU) * 1400000 / 475500: hosp}
  likelihood: normal
  vary:
    model.seed_exposed: {min: 1, max: 1000, scale: log}

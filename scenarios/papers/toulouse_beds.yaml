# Ferchiou, Bornet, Lhermie and Raboisson (2020), Figures 3 and 4, as reconstructed: the beds in use
# in hospital wards, for one plan under each way of lifting it and each transmission rate.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: ../toulouse.yaml
title: Toulouse's beds under each way of lifting the lockdown
sweep:
  policy.option: [O1, O3, O34, O35]
  model.transmission: [0.06, 0.125, 0.25]

cordon: 1
extends: ../../scenarios/toulouse.yaml
title: Plan L9 with re-lockdowns over 600 days, at many transmission rates
sweep:
  model.transmission: {from: 0.06, to: 0.25, count: 40000}

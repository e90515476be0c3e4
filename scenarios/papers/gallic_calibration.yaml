# Gallic, Lubrano and Michel (2021 working paper), Table 1 and Figure 1: the initial prevalence
# that puts the peak on day 65, and the epidemic that follows with no policy.
cordon: 1
title: Epidemics that peak on day 65
model: {plugin: sird_icu, overload: 0}
horizon: 300
metrics:
  herd_immunity: 1 / r0
  susceptible: final(S)
  acceleration: argmax(rate(I))
  peak_day: argmax(I)
  deceleration: argmin(rate(I))
  end: days(I >= i0)
  thousand_deaths: 66e3 * fatality * (1 - final(S))
  peak: max(I)
sweep:
  model.r0: [1.6, 2, 2.5, 3]
calibrate:
  vary:
    model.i0: {min: 1e-8, max: 0.05, scale: log}
  targets: {"argmax(I)": 65}

# Gallic, Lubrano and Michel (2021 working paper), Table 1 and Figure 1: the initial prevalence
# that puts the peak on day 65, and the epidemic that follows with no policy.
cordon: 1
title: Epidemics that peak on day 65
model: {plugin: sird_icu, overload: 0}
horizon: 300
metrics:
  herd_immunity: {expression: 1 / r0, title: Susceptible at herd immunity, unit: share of population}
  susceptible: {expression: final(S), title: Never infected, unit: share of population}
  acceleration: {expression: argmax(rate(I)), title: Fastest rise, unit: day}
  peak_day: {expression: argmax(I), title: Peak, unit: day}
  deceleration: {expression: argmin(rate(I)), title: Fastest fall, unit: day}
  end: {expression: days(I >= i0), title: Back at the first prevalence, unit: day}
  thousand_deaths:
    {expression: 66e3 * fatality * (1 - final(S)), title: Deaths among 66 million, unit: thousands}
  peak: max(I)
sweep:
  model.r0: [1.6, 2, 2.5, 3]
calibrate:
  vary:
    model.i0: {min: 1e-8, max: 0.05, scale: log}
  targets: {"argmax(I)": 65}

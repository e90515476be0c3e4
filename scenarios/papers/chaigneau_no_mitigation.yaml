# Chaigneau (2020), Figure 1. The other scenarios of this paper extend it.
cordon: 1
title: The epidemic with no mitigation
model: {plugin: sird_social, r0: 2.65, gamma: 1/15, fatality: 0.5%, i0: 0.001}
horizon: 1000
metrics:
  deaths_percent: {expression: 100 * final(D), title: Deaths, unit: "% of population"}

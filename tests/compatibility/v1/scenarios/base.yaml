cordon: 1
title: A base
description: For the others to extend.
model: {plugin: sird_icu, r0: 2.5, i0: 9.39e-5, gamma: 1/10, fatality: 0.9%}
policy: {plugin: lockdown, start: 45, severity: 0.5, length: 100}
horizon: 300

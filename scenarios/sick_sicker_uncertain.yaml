extends: sick_sicker.yaml
title: Which Sick-Sicker strategy, and what is worth learning first?
description: The probabilistic sensitivity analysis of Alarid-Escudero et al. 2023, with their distributions.
uncertainty:
  samples: 4096
  draw:
    model.parameters.r_HD: {gamma: [20, 1/10000]}
    model.parameters.r_HS1: {gamma: [30, 1/200]}
    model.parameters.r_S1H: {gamma: [60, 1/120]}
    model.parameters.r_S1S2: {gamma: [84, 1/800]}
    model.parameters.hr_S1: {lognormal: [1.098612, 0.01]}
    model.parameters.hr_S2: {lognormal: [2.302585, 0.02]}
    model.parameters.hr_B: {lognormal: [-0.510826, 0.02]}
    model.parameters.c_H: {gamma: [100, 20]}
    model.parameters.c_S1: {gamma: [177.8, 22.5]}
    model.parameters.c_S2: {gamma: [225, 66.7]}
    model.parameters.c_A: {gamma: [73.5, 163.3]}
    model.parameters.c_B: {gamma: [86.2, 150.8]}
    model.parameters.u_H: {beta: [200, 3]}
    model.parameters.u_S1: {beta: [130, 45]}
    model.parameters.u_S2: {beta: [230, 230]}
    model.parameters.u_A: {beta: [300, 15]}
analyses:
  choice: {plugin: decide, cost: cost, effect: qalys, willingness_to_pay: [80000, 100000, 120000]}
  research: {plugin: information, cost: cost, effect: qalys, willingness_to_pay: [80000, 100000, 120000]}

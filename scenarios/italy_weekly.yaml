# A reproduction number for each of 20 weeks, from daily deaths. Each week's is tied to the last
# by a random walk. `cordon data fetch` gets the file.
cordon: 1
title: Italy's first wave, week by week
data: [{file: jhu_2021-05-10/time_series_covid19_deaths_global.csv}]
regions: [Italy]
period: {from: 2020-02-21, to: 2020-06-30}
start_date: 2020-02-03
horizon: 2020-06-30
parameters: {weekly_change: 0.2}

model:
  plugin: compartments
  # Assumed: 3 days latent, 4 infectious, and 1% dying, on average 12 days after that.
  parameters: {N: 60.4e6, fatality: 1%, seeds: 1000}
  series:
    r: # The reproduction number, were all susceptible.
      steps: [
        {day: 2020-02-03, level: 1}, {day: 2020-02-10, level: 1}, {day: 2020-02-17, level: 1},
        {day: 2020-02-24, level: 1}, {day: 2020-03-02, level: 1}, {day: 2020-03-09, level: 1},
        {day: 2020-03-16, level: 1}, {day: 2020-03-23, level: 1}, {day: 2020-03-30, level: 1},
        {day: 2020-04-06, level: 1}, {day: 2020-04-13, level: 1}, {day: 2020-04-20, level: 1},
        {day: 2020-04-27, level: 1}, {day: 2020-05-04, level: 1}, {day: 2020-05-11, level: 1},
        {day: 2020-05-18, level: 1}, {day: 2020-05-25, level: 1}, {day: 2020-06-01, level: 1},
        {day: 2020-06-08, level: 1}, {day: 2020-06-15, level: 1}]
  initial: {S: N - E - I, E: seeds, I: seeds, R: 0, F: 0, D: 0}
  stages: {F: 2}
  flows:
    S -> E: r / 4 * S * I / N
    E -> I: E / 3
    I -> R: (1 - fatality) * I / 4
    I -> F: fatality * I / 4
    F -> D: F / 12

calibrate:
  method: bayes
  fit: {rise(D): new_deaths}
  likelihood: negative_binomial
  vary:
    model.series.r.steps.*.level: {min: 0.05, max: 20, scale: log, prior: {random_walk: weekly_change}}
    parameters.weekly_change: {min: 0, max: 2, prior: {normal: [0, 0.3]}}
    model.parameters.seeds: {min: 0.1, max: 1e5, scale: log}
metrics: {infected: 1 - final(S) / N, dead: final(D)}
uncertainty: {draw: fitted}

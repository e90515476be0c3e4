# Gallic, Lubrano and Michel (2022), Table 8. Its deaths and psychological costs reproduce.
# The production loss follows the paper's recipe, which gives 3 to 6 times the printed values.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
title: Deaths, psychological cost and production loss in ten countries
model: {plugin: sird_icu}
policy: {plugin: lockdown, start: 0, severity: 0, length: 0}
horizon: 300
cases: # One run for each country and wave, from the wave's start.
  scenario: gallic_wave_facts.yaml
  table: facts
  bind:
    model.r0: R0
    policy.start: lockdown_day
    policy.length: lockdown_length
    policy.severity: strength / 100
    calibrate.targets.argmax(I): peak_day
calibrate: # Without measures, the epidemic would peak on the day that deaths did.
  vary:
    model.i0: {min: 1e-14, max: 0.3, scale: log}
  targets: {argmax(I): 65}
  with: {policy.severity: 0}
solver: {atol: 1e-20} # Belgium's second wave starts from a few in a million million.
output: {trajectory: true}
analyses:
  days_lost: # The paper adds up the loss at the start of each day.
    plugin: summarize
    from: trajectory
    where: day < 300
    by: case
    columns: {days_lost: sum(mitigation * S + I + D)}
  by_wave:
    plugin: join
    from: days_lost
    with: {scenario: gallic_wave_facts.yaml, table: facts}
    on: [case]
    columns: [region, wave, total, strength, lockdown_length]
  by_country:
    plugin: summarize
    from: by_wave
    by: region
    columns:
      deaths: {expression: max(total), title: Predicted deaths, unit: per 10 million}
      psychological_cost:
        {expression: sum(strength / 100 * lockdown_length), title: Psychological cost, unit: days}
      lost_production:
        {expression: 100 * sum(days_lost) / 365, title: Production loss, unit: "% of a year"}
  scorecard:
    plugin: rank
    from: by_country
    minimize: [deaths, psychological_cost, lost_production]

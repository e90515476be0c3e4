# Gathers Tables 5 to 7 of Gallic, Lubrano and Michel (2022) for gallic_scorecard.yaml.
cordon: 1
extends: gallic_lockdown_dates.yaml
title: Each wave's dates, lockdown and reproduction number
analyses:
  with_curves:
    plugin: join
    from: lockdowns
    with: {scenario: gallic_death_curves.yaml}
    on: [region]
    columns: [R0_wave1, R0_wave2, total]
  facts:
    plugin: derive
    from: with_curves
    columns:
      R0: floor(100 * if(wave == 1, R0_wave1, R0_wave2)) / 100 # As Table 7 prints it.
      peak_day: peak - start
      lockdown_day: lockdown_start - start
    keep: [case, region, wave, R0, peak_day, lockdown_day, lockdown_length, strength, total]

# Gallic, Lubrano and Michel (2022), Table 6: a row for each country and wave.
cordon: 1
title: The lockdowns of each wave, from Oxford's stringency index
data:
  - file: oxcgrt_2021-09-16/stringency_index.csv
model: {plugin: policy_dates, lockdown_share: 0.9}
cases:
  scenario: gallic_wave_dates.yaml
  table: waves
  name: [region, wave]
  bind:
    regions: region
    period.from: if(wave == 1, 2020-01-22, start)
    period.to: end
    model.peak: peak
analyses:
  with_waves:
    plugin: join
    with: {scenario: gallic_wave_dates.yaml, table: waves}
    on: [region, model.peak]
    other_on: [region, peak]
    columns: [wave, start, peak]
  lockdowns:
    plugin: derive
    from: with_waves
    columns:
      # In the second wave the paper starts from the index's lowest point, and dates each lockdown
      # a day after its first day.
      measures_start: if(wave == 1, reaction, lowest)
      lockdown_start: lockdown_start + if(wave == 1, 0, 1)
    keep: [case, region, wave, start, peak, measures_start, lockdown_start, lockdown_length, strength]
  deaths: {plugin: derive, from: {scenario: gallic_wave_dates.yaml, table: smoothed}}
plots:
  reactions: # Figure 5.
    title: Deaths and governments' reactions
    from: deaths
    y: smoothed
    panels: region
    name: Deaths per 10 million a day, smoothed
    y_axis: {title: Deaths or index points}
    layers:
      - {from: index, y: index, panels: region, by: case, name: Stringency index, line: dashed}

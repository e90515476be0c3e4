# Gallic, Lubrano and Michel (2021, working paper), the first two columns of Table 9.
cordon: 1
title: When cases began to rise again, and how long after the first easing
data:
  - file: oxcgrt_2020-09-30/OxCGRT_timeseries_all.xlsx
    sheet: confirmedcases
regions: [GBR, ESP, ITA, DEU, FRA, SWE, BEL, NLD, IRL, DNK]
period: {from: 2020-01-01, to: 2020-09-15}
model: {plugin: waves, series: cases, span: 0.2, earliest_end: 2020-06-01, split: 2020-08-30}
analyses:
  with_easing:
    plugin: join
    with: {scenario: gallic_first_reaction.yaml, set: {model.peak: 2020-09-28}}
    on: [region]
    columns: [plateau_end]
  restarts:
    plugin: derive
    from: with_easing
    columns:
      start: end1 + 1
      delay: {expression: start - plateau_end, title: Delay since the first easing, unit: days}
    keep: [region, start, delay]
  windows: # With the last days that the paper prints, but 6 October for France's 10 October.
    plugin: join
    from: restarts
    with: gallic_second_growth_ends.csv
    on: [region]

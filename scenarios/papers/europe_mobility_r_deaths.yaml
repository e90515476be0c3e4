# Kochańczyk and Lipniacki (2020), Figure S1: the paths of Figure 2 with R from deaths, and the
# cases per death.
cordon: 1
extends: europe_mobility_r.yaml
title: Mobility and R from deaths in Europe and Australasia

model: {series: deaths, start_above: 0}

analyses:
  paths:
    where:
      - date <= 2020-06-17
      - region != "Spain" or date <= 2020-05-11
      - not is_missing(R)
      - not among(region, "Taiwan", "Slovakia", "New Zealand")    # too few deaths

plots:
  testing: {y: cases_per_death}

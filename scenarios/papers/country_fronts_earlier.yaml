# Kochańczyk and Lipniacki (2020), Figure 1: Europe's fronts on the three earlier Sundays, and on
# 17 June 2020.
cordon: 1
extends: country_fronts.yaml
title: How Europe's fronts moved

model:
  truncate: true    # as in the authors' figures; without it Poland joins the front of 10 May

analyses:
  countries:
    from: paths
    where: among(date, 2020-05-10, 2020-05-24, 2020-06-07, max(date))
  optimal: {by: date}
  pessimal: {by: date}
  correlation: {from: countries, by: date}

# Gallic, Lubrano and Michel (2021, working paper), Table 10. The paper states no exact rule.
# Its first increase is `lowest`, and its strong reaction is `strict_again`.
cordon: 1
title: When governments tightened again in the autumn of 2020
data:
  - file: owid_2021-03-06/covid-stringency-index.csv
regions: [GBR, ESP, ITA, DEU, FRA, SWE, BEL, NLD, IRL, DNK]
period: {from: 2020-01-22, to: 2021-01-26}
model:
  plugin: policy_dates
  span: 0.2
  lowest_from: 2020-09-21
  lowest_to: 2020-11-09
  strict_level: 65

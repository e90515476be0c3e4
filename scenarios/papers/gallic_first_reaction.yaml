# Gallic, Lubrano and Michel (2021, working paper), Tables 6 and 7.
# Table 7's start, length and strength are plateau_start, plateau_length and plateau_level.
cordon: 1
title: How soon governments reacted, and their first lockdowns
data:
  - file: oxcgrt_2020-09-30/index_stringency.csv
  - file: oxcgrt_2020-09-30/OxCGRT_timeseries_all.xlsx
    sheet: confirmedcases
period: {from: 2020-01-01, to: 2020-09-28}
model: {plugin: policy_dates, reaction_level: 20, strict_level: 70, peak: 2020-04-09}
cases:
  - name: standard
    regions: [GBR, ESP, ITA, DEU, FRA, BEL, NLD, IRL, DNK]
  - name: never at 70 # So its own highest level, 46.3, stands in.
    regions: [SWE]
    model.strict_level: 46
plots:
  response: {from: index, y: index, by: region} # Figure 9.

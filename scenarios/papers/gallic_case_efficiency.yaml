# Gallic, Lubrano and Michel (2021, working paper), Tables 11 and 13.
cordon: 1
title: The share of cases that a tamed epidemic would have had
data:
  - file: jhu_2021-01-17/time_series_covid19_confirmed_global.csv
  - file: gallic_populations.csv
period: {from: 2020-01-22, to: 2020-10-20}
model:
  plugin: growth_curve
  series: cases
  per: 1e4
  curve: [gompertz, richards]
  waves: 2
  fix: {tau2: 2020-11-10} # The authors' upper bound, on which their fits end.
  forecast: 72 # To the end of 2020.
cases:
  - name: standard
    regions: [SWE, NLD, DNK, GBR, ITA]
  - name: free second peak
    regions: [ESP]
    model.fix: {}
  - name: Gompertz as printed # BIC prefers Richards.
    regions: [DEU, FRA]
    model.curve: gompertz

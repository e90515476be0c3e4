# Kochańczyk and Lipniacki (2020), Figure 4: paths in the plane of mobility and R for the larger
# countries of the Americas and the ten most populous US states.
cordon: 1
extends: europe_mobility_r.yaml
title: Mobility and R in the Americas

data:
  - file: owid_2020-07-06/owid-covid-data.csv
    keep: [cases, deaths]
    period: {to: 2020-06-26}            # the paper's copy ended here
    empty: zero
  - {file: owid_2020-07-06/covid-testing-all-observations.csv}
  - {file: covidtracking_2020-06-26/daily.csv, empty: zero}
  - {file: google_2020-06-19/Global_Mobility_Report.csv}
regions: [Argentina, Bolivia, Brazil, Canada, Chile, Colombia, Ecuador, Mexico, Peru,
          California, Florida, {Georgia: US-GA}, Illinois, Michigan, New York, North Carolina, Ohio,
          Pennsylvania, Texas]

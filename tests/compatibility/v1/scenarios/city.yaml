cordon: 1
# The tables hold figures of Ferchiou, Bornet, Lhermie and Raboisson (2020), Frontiers in Public
# Health 8:606371.
model:
  plugin: bioeconomic
  groups: city/groups.csv
  contacts: city/contacts.csv
  risk_classes: city/risk_classes.csv
policy: {plugin: staged_lift, plan: L9, option: O35, plans: city/plans.csv, economies: city/economies.csv}
objective: total_cost
horizon: 100

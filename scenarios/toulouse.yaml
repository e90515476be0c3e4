# One way out of Toulouse's lockdown of spring 2020, after Ferchiou, Bornet, Lhermie and Raboisson
# (2020), Frontiers in Public Health 8:606371, whose figures the tables hold. See docs/toulouse.md.
# Try another with: --set policy.plan=L4 --set policy.option=O34 --set model.transmission=0.06
# The horizon is the paper's. Waves recur, so the run warns that one is still growing on that day.
cordon: 1
title: Lifting the lockdown in Toulouse
start_date: 2020-03-08
model:
  plugin: bioeconomic
  transmission: 0.125
  groups: toulouse/groups.csv
  contacts: toulouse/contacts.csv
  risk_classes: toulouse/risk_classes.csv
policy:
  plugin: staged_lift
  plan: L9     # schools open, and two of the four classes of workers fully back
  option: O35  # reach the plan in 8 weeks, lift fully when hospitals calm, lock again if they fill
  economy: E1  # output comes back in step with the release
  plans: toulouse/plans.csv
  economies: toulouse/economies.csv
horizon: 600

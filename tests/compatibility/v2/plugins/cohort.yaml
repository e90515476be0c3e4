cordon: 1
start_date: 2020-01-01
time_unit: week
model: {plugin: cohort, campaign: 2020-01-15}
metrics: {left: final(X), counted: final(C), accrued: final(K), weeks: per_year}
cases: [{name: plain}, {name: drained, model.drain: 1}]

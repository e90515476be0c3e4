cordon: 1
data: [{file: series.csv}]
model: policy_dates

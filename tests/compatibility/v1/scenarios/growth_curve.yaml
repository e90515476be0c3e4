cordon: 1
data: [{file: series.csv}]
model: {plugin: growth_curve, curve: logistic, waves: 2}

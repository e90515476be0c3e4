cordon: 1
data: [{file: series.csv}]
model: {plugin: exponential_growth, window: 15}

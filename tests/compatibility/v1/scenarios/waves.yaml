cordon: 1
data: [{file: series.csv}]
model: {plugin: waves, series: new_cases}

cordon: 1
data: [{file: series.csv}]
model: {plugin: seir_r, mobility: mobility_workplaces}

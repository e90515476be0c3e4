cordon: 1
data: [{file: series.csv}]
model: {plugin: mobility_cost, mobility: mobility_workplaces}

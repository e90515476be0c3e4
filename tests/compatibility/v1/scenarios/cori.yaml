cordon: 1
data: [{file: series.csv}]
model: {plugin: cori, serial_interval: {mean: 4.7, sd: 2.9}}

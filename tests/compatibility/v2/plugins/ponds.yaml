cordon: 1
start_date: 2020-01-01
time_unit: month
parameters: {speed: 0.1}
model: {plugin: ponds, pipes: {file: pipes.csv, colour: green}, halved: 2020-03-01}
horizon: 5
metrics: {upper: final(x.upper), lower: final(x.lower)}
cases: [{name: plain}, {name: backwards, parameters.speed: -0.1}]

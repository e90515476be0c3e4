cordon: 1
parameters: {speed: 0.05, depth: 1}
model:
  plugin: basins
  pipes: {file: pipes.csv, colour: blue}
  outflow: abs(speed * x)
  lower: 2 * depth
metrics:
  upper: final(x.upper)
  lower: final(last)
  both: final(total)
  each: {expression: final(x), by: basin}
sweep: {parameters.depth: [1, 2], parameters.speed: [0.05, 0.1]}

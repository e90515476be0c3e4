extends: posterior.yaml
solver: {method: binomial, step: 1}
model: {parameters: {arrivals: 3}}
calibrate:
  method: null
  draws: null
  vary: null
  forecast: null
  particles: 4000
uncertainty: {draw: null, start: filtered}

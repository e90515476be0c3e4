extends: ponds.yaml
cases: null
solver: {method: binomial, step: 0.5}

extends: cohort.yaml
cases: null
solver: {method: gillespie}

extends: posterior.yaml
data: [{file: line_list.csv, columns: {date: onset}, duplicates: count}]
calibrate: {method: likelihood, draws: null, forecast: null}
uncertainty: null

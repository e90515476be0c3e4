cordon: 1
extends: base.yaml
cases: {scenario: exponential_growth.yaml, table: results, set: {model.window: 12}, name: region, bind: {model.r0: R0}}

"""Validates scenario files against a JSON Schema: schema_check.py SCHEMA FILE..."""
import json
import sys

import jsonschema
import yaml


class Loader(yaml.SafeLoader):
    """Leaves dates as text, as editors do."""


Loader.add_constructor("tag:yaml.org,2002:timestamp", Loader.construct_scalar)

with open(sys.argv[1]) as schema:
    validator = jsonschema.Draft7Validator(json.load(schema))
for name in sys.argv[2:]:
    with open(name) as file:
        for error in validator.iter_errors(yaml.load(file, Loader)):
            print(name, list(error.path), error.message)

"""Validates scenario files against a JSON Schema: schema_check.py SCHEMA FILE..."""
import json
import sys

import jsonschema
import yaml


class Loader(yaml.SafeLoader):
    """Leaves dates, and words such as "on", as text, as editors do with YAML 1.2."""


Loader.add_constructor("tag:yaml.org,2002:timestamp", Loader.construct_scalar)
Loader.add_constructor("tag:yaml.org,2002:bool", lambda _, node: {
    "true": True, "false": False}.get(node.value.lower(), node.value))

with open(sys.argv[1]) as schema:
    validator = jsonschema.Draft7Validator(json.load(schema))
for name in sys.argv[2:]:
    with open(name) as file:
        for error in validator.iter_errors(yaml.load(file, Loader)):
            print(name, list(error.path), error.message)

// The part of the schema that no plugin decides. It guides an editor; `cordon check` has the last
// word.
#pragma once

namespace cordon {

inline constexpr const char* schema_frame = R"json({
  "$schema": "http://json-schema.org/draft-07/schema#",
  "title": "Cordon scenario",
  "type": "object",
  "additionalProperties": false,
  "properties": {
    "cordon": {"const": 1},
    "title": {"$ref": "#/definitions/text"},
    "description": {"$ref": "#/definitions/text"},
    "extends": {"type": "string"},
    "model": {"$ref": "#/definitions/model"},
    "policy": {"$ref": "#/definitions/policy"},
    "policies": {"type": ["object", "null"], "additionalProperties": {"$ref": "#/definitions/policy"}},
    "objective": {"$ref": "#/definitions/objective"},
    "objectives": {"type": ["object", "null"], "additionalProperties": {"$ref": "#/definitions/objective"}},
    "horizon": {"$ref": "#/definitions/day"},
    "start_date": {"$ref": "#/definitions/date"},
    "metrics": {
      "type": ["object", "array", "string", "null"],
      "items": {"type": "string"},
      "additionalProperties": {
        "type": ["string", "number", "object", "null"],
        "additionalProperties": false,
        "properties": {"expression": {}, "title": {}, "unit": {}}}},
    "cases": {"type": ["array", "object", "string", "null"], "items": {"type": "object"}},
    "sweep": {
      "type": ["object", "null"],
      "additionalProperties": {
        "additionalProperties": false,
        "properties": {
          "from": {"$ref": "#/definitions/day"}, "to": {"$ref": "#/definitions/day"},
          "count": {"$ref": "#/definitions/number"}, "step": {"$ref": "#/definitions/number"},
          "scale": {"enum": ["linear", "log"]}}}},
    "calibrate": {
      "type": ["object", "null"],
      "additionalProperties": false,
      "properties": {
        "vary": {"$ref": "#/definitions/vary"},
        "targets": {"description": "Metrics, and the values that they must take.", "type": ["object", "null"]},
        "with": {"description": "Paths to override while calibrating.", "type": ["object", "null"]},
        "fit": {"description": "Signals, and the data columns that they must follow.", "type": ["object", "null"]},
        "data": {"description": "The data to fit, in place of the scenario's own."},
        "evaluations": {"description": "Runs for the fit's global search.", "$ref": "#/definitions/number"},
        "likelihood": {"enum": ["normal", "poisson", "negative_binomial"]}}},
    "optimize": {
      "type": ["object", "null"],
      "additionalProperties": false,
      "properties": {
        "vary": {"$ref": "#/definitions/vary"},
        "subject_to": {"description": "Comparisons that must hold.", "type": ["array", "string", "null"]},
        "method": {"enum": ["global", "nelder_mead"]},
        "evaluations": {"$ref": "#/definitions/number"},
        "points": {"$ref": "#/definitions/number"}}},
    "uncertainty": {
      "type": ["object", "null"],
      "additionalProperties": false,
      "properties": {
        "draw": {"description": "Paths and their laws, or: fitted."},
        "samples": {"$ref": "#/definitions/number"},
        "statistic": {"description": "What optimize minimises: mean, {quantile: P} or {tail_mean: P}."},
        "quantiles": {}, "sensitivity": {}, "keep_draws": {}}},
    "analyses": {"type": ["object", "null"], "additionalProperties": {"$ref": "#/definitions/analysis"}},
    "data": {"anyOf": [
      {"type": "array", "items": {"$ref": "#/definitions/source"}}, {"$ref": "#/definitions/source"}]},
    "regions": {},
    "period": {
      "type": ["object", "null"],
      "additionalProperties": false,
      "properties": {"from": {"$ref": "#/definitions/day"}, "to": {"$ref": "#/definitions/day"}}},
    "solver": {
      "type": ["object", "null"],
      "additionalProperties": false,
      "properties": {
        "method": {"enum": ["dop853", "dopri5", "euler"]},
        "rtol": {"$ref": "#/definitions/number"}, "atol": {"$ref": "#/definitions/number"},
        "step": {"$ref": "#/definitions/number"}, "max_step": {"$ref": "#/definitions/number"},
        "max_steps": {"$ref": "#/definitions/number"}, "max_switches": {"$ref": "#/definitions/number"},
        "instruction_set": {"enum": ["auto", "portable", "avx2", "avx512"]}}},
    "seed": {"$ref": "#/definitions/number"},
    "output": {
      "type": ["object", "null"],
      "additionalProperties": false,
      "properties": {
        "results": {"type": "boolean"}, "trajectory": {"type": "boolean"},
        "step": {"$ref": "#/definitions/number"}}},
    "plots": {
      "type": ["object", "null"],
      "additionalProperties": {
        "type": ["object", "null"],
        "additionalProperties": false,
        "properties": {
          "kind": {"enum": ["lines", "paths", "curves", "points", "bars", "heatmap", "sorted"]},
          "line": {"enum": ["solid", "dashed", "dotted"]},
          "from": {}, "where": {}, "x": {}, "y": {}, "value": {}, "by": {}, "panels": {},
          "label": {}, "name": {}, "layers": {}, "title": {}, "caption": {},
          "x_axis": {}, "y_axis": {}, "value_axis": {}}}}
  },
  "definitions": {
    "source": {"type": ["object", "string", "null"], "additionalProperties": false},
    "text": {"type": ["string", "number", "boolean", "null"]},
    "number": {"type": ["number", "string", "null"], "pattern": "^[-+0-9.eE ]+(%|/[-+0-9.eE ]+)?$"},
    "date": {"type": ["string", "null"], "pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"},
    "day": {"anyOf": [{"$ref": "#/definitions/number"}, {"$ref": "#/definitions/date"}]},
    "vary": {
      "type": ["object", "null"],
      "additionalProperties": {
        "type": ["object", "null"],
        "additionalProperties": false,
        "properties": {
          "min": {"$ref": "#/definitions/day"}, "max": {"$ref": "#/definitions/day"},
          "scale": {"enum": ["linear", "log"]}}}}
  }
})json";

} // namespace cordon

// Descriptors as JSON: the schema, and the answer of `cordon plugins --json`.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/source_spec.hpp"
#include "scenario/describe.hpp"
#include "scenario/keys.hpp"
#include "scenario/schema.hpp"

#include <nlohmann/json.hpp>

#include <cmath>

namespace cordon {
namespace {

using Json = nlohmann::ordered_json;

/// The types that keys name. The schema guides an editor; `cordon check` has the last word.
constexpr const char* schema_frame = R"json({
  "$schema": "http://json-schema.org/draft-07/schema#",
  "title": "Cordon scenario",
  "type": "object",
  "definitions": {
    "version": {"const": 1},
    "map": {"type": ["object", "null"]},
    "boolean": {"type": ["boolean", "null"]},
    "text": {"type": ["string", "number", "boolean", "null"]},
    "number": {"type": ["number", "string", "null"], "pattern": "^[-+0-9.eE ]+(%|/[-+0-9.eE ]+)?$"},
    "formula": {"type": ["number", "string", "null"]},
    "date": {"type": ["string", "null"], "pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"},
    "day": {"anyOf": [{"$ref": "#/definitions/number"}, {"$ref": "#/definitions/date"}]},
    "vary": {"type": ["object", "null"], "additionalProperties": {"type": ["object", "null"]}},
    "source": {"type": ["object", "string", "null"], "additionalProperties": false},
    "sources": {"anyOf": [
      {"type": "array", "items": {"$ref": "#/definitions/source"}}, {"$ref": "#/definitions/source"}]}
  }
})json";

void add_keys(Json& schema, std::span<const Key> table) {
    schema["additionalProperties"] = false;
    for (const Key& key : table) {
        Json& property = schema["properties"][std::string(key.name)];
        property["description"] = key.help;
        Json& value = key.is_named ? (property["additionalProperties"] = Json::object()) : property;
        if (!key.type.empty()) {
            value["allOf"][0]["$ref"] = "#/definitions/" + std::string(key.type);
        }
        if (!key.choices.empty()) {
            value["enum"] = split(key.choices, ' ');
        }
        if (key.block != nullptr) {
            add_keys(value, key.block->keys);
        }
    }
}

std::string dump(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace);
}

Json default_of(const SettingInfo& setting) {
    const std::string& text = *setting.fallback;
    if (setting.type == Type::boolean && setting.shape == Shape::one) {
        return text == "true";
    }
    const auto number = setting.is_single_text() ? std::nullopt : parse_number(text);
    return number ? Json(*number) : Json(text);
}

void add_range(Json& json, const Range& range) {
    if (std::isfinite(range.minimum)) {
        json[range.above_minimum ? "exclusiveMinimum" : "minimum"] = range.minimum;
    }
    if (std::isfinite(range.maximum)) {
        json["maximum"] = range.maximum;
    }
}

/// `takes_formulas`: whether a number may be written as an expression.
Json schema_of(const SettingInfo& setting, bool takes_formulas) {
    Json one = Json::object();
    const auto like = [&](const char* definition) {
        one["allOf"][0]["$ref"] = std::string("#/definitions/") + definition;
    };
    switch (setting.type) {
    case Type::number:
    case Type::integer: like(takes_formulas ? "formula" : "number"); break;
    case Type::day:
    case Type::date: like(takes_formulas ? "formula" : "day"); break;
    case Type::boolean: one["type"] = Json::array({"boolean", "null"}); break;
    case Type::text:
    case Type::expression: like("text"); break;
    case Type::table:
    case Type::any: break;
    }
    add_range(one, setting.range);
    if (!setting.choices.empty()) {
        one["enum"] = setting.choices;
    }
    Json schema = setting.shape == Shape::one ? one : Json::object();
    if (setting.shape != Shape::one) {
        schema[setting.shape == Shape::list ? "items" : "additionalProperties"] = one;
    }
    schema["description"] =
        setting.unit.empty() ? setting.help : setting.help + " (" + setting.unit + ')';
    if (setting.fallback && setting.shape == Shape::one && setting.type < Type::table) {
        schema["default"] = default_of(setting);
    }
    return schema;
}

/// Nothing is required, since `extends`, a case or a search may supply any part of a block.
void add_plugin(Json& block, const Plugin& plugin) {
    block["properties"]["plugin"]["enum"].push_back(plugin.id);
    Json& rule = block["allOf"].emplace_back();
    rule["if"]["type"] = "object";
    rule["if"]["properties"]["plugin"]["const"] = plugin.id;
    rule["if"]["required"].push_back("plugin");
    std::span<const Key> beside;
    if (plugin.kind == PluginKind::analysis || plugin.kind == PluginKind::policy) {
        beside = plugin.kind == PluginKind::policy ? std::span<const Key>(keys::policy_keys)
                                                   : std::span<const Key>(keys::analysis_keys);
    }
    add_keys(rule["then"], beside);
    Json& properties = rule["then"]["properties"];
    properties["plugin"]["description"] = plugin.summary;
    for (const SettingInfo& setting : plugin.settings) {
        properties[setting.name] =
            schema_of(setting, plugin.kind != PluginKind::analysis &&
                                   plugin.kind != PluginKind::statistical_model);
        if (plugin.kind == PluginKind::policy) {
            // With `each`, any setting may be a map by label.
            Json& own = properties[setting.name];
            Json either{{"description", own["description"]}};
            own.erase("description");
            either["anyOf"] = Json::array({own, {{"type", "object"}}});
            own = std::move(either);
        }
    }
}

Json json_of(const std::vector<Variable>& variables) {
    Json list = Json::array();
    for (const Variable& variable : variables) {
        Json& entry = list.emplace_back();
        entry["name"] = variable.name;
        entry["title"] = variable.title;
        entry["unit"] = variable.unit;
        if (!variable.expression.empty()) {
            entry["expression"] = variable.expression;
        }
    }
    return list;
}

Json json_of(const Description& description) {
    const Plugin& plugin = *description.plugin;
    Json json;
    json["id"] = plugin.id;
    json["kind"] = kind_name(plugin.kind);
    json["version"] = plugin.version;
    json["summary"] = plugin.summary;
    json["citation"] = plugin.citation;
    json["library"] = plugin.file.string();
    json["parameters"] = Json::array();
    for (const SettingInfo& setting : plugin.settings) {
        Json& entry = json["parameters"].emplace_back();
        entry["name"] = setting.name;
        entry["type"] = type_name(setting.type);
        if (setting.shape != Shape::one) {
            entry["shape"] = setting.shape == Shape::list ? "list" : "map";
        }
        entry["help"] = setting.help;
        entry["unit"] = setting.unit;
        entry["required"] = setting.required;
        if (setting.fallback) {
            entry["default"] = default_of(setting);
        }
        add_range(entry, setting.range);
        if (!setting.choices.empty()) {
            entry["choices"] = setting.choices;
        }
    }
    json["states"] = json_of(description.layout.states);
    json["controls"] = json_of(description.layout.controls);
    json["outputs"] = json_of(description.layout.outputs);
    json["metrics"] = json_of(description.layout.metrics);
    return json;
}

} // namespace

std::string scenario_schema(const Registry& registry) {
    Json schema = Json::parse(schema_frame);
    add_keys(schema, keys::top.keys);
    add_keys(schema["definitions"]["vary"]["additionalProperties"], keys::bounds.keys);
    for (const char* name : {"model", "policy", "objective", "analysis"}) {
        schema["definitions"][name]["type"] = Json::array({"object", "string", "null"});
    }
    for (const data::SourceKey& key : data::source_keys()) {
        Json& property = schema["definitions"]["source"]["properties"][key.name];
        property["description"] = key.help;
        if (!key.choices.empty()) {
            property["examples"] = key.choices;
        }
    }
    for (const Plugin& plugin : registry.plugins()) {
        const std::string label = plugin.label();
        add_plugin(schema["definitions"][label.substr(0, label.find(' '))], plugin);
    }
    return dump(schema);
}

std::string to_json(const Description& description) { return dump(json_of(description)); }

std::string to_json(std::span<const Description> descriptions) {
    Json list = Json::array();
    for (const Description& description : descriptions) {
        list.push_back(json_of(description));
    }
    return dump(list);
}

} // namespace cordon

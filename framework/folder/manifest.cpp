#include "folder/manifest.hpp"

#include "core/checksum.hpp"
#include "core/lanes.hpp"
#include "core/scalar.hpp"
#include "folder/parts.hpp"
#include "scenario/scenario.hpp"

#include <cordon/abi/base.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <fstream>

namespace cordon {
namespace {

using Json = nlohmann::ordered_json;

Json json_of(const Node& node) {
    if (node.is_scalar()) {
        const auto number = node.quoted ? std::nullopt : parse_decimal(node.text);
        if (number && node.text == fmt::format("{:.0f}", *number) && std::abs(*number) < 1e15) {
            return static_cast<std::int64_t>(*number);
        }
        const bool truth = !node.quoted && (node.text == "true" || node.text == "false");
        return number ? Json(*number) : (truth ? Json(node.text == "true") : Json(node.text));
    }
    Json json = node.is_empty() ? Json() : (node.is_map() ? Json::object() : Json::array());
    for (const Node& item : node.items) {
        (node.is_map() ? json[item.key] : json.emplace_back()) = json_of(item);
    }
    return json;
}

Json json_of(const std::vector<Origin::File>& files, const char* name) {
    Json list = Json::array();
    for (const Origin::File& file : files) {
        Json& entry = list.emplace_back();
        entry[name] = file.name;
        if (!file.version.empty()) {
            entry["version"] = file.version;
        }
        if (file.shipped) {
            entry["shipped"] = true;
        }
        entry["sha256"] = file.sha256;
    }
    return list;
}

std::vector<Origin::File> files_of(const Json& list, const char* name) {
    std::vector<Origin::File> files;
    for (const Json& entry : list) {
        files.push_back({entry.at(name), entry.value("version", ""), entry.at("sha256"),
                         entry.value("shipped", false)});
    }
    return files;
}

/// Whether `others` hold the contents of `file`. A study may be moved, so folders do not count; but
/// where a file of the same name is among them, it must be that one.
bool is_among(const Origin::File& file, const std::vector<Origin::File>& others) {
    const auto is_namesake = [&](const Origin::File& other) {
        return std::filesystem::path(other.name).filename() ==
               std::filesystem::path(file.name).filename();
    };
    const bool named = std::ranges::any_of(others, is_namesake);
    return std::ranges::any_of(others, [&](const Origin::File& other) {
        return other.sha256 == file.sha256 && (!named || is_namesake(other));
    });
}

Manifest manifest_of(const Json& json) {
    const Json& invocation = json.at("invocation");
    Manifest manifest{{json.at("cordon"), json.at("instruction_set"), json.at("seed"),
                       json.at("scenario_sha256"), files_of(json.at("plugins"), "id"),
                       files_of(json.at("data"), "file")},
                      {invocation.at("scenario").get<std::string>(),
                       invocation.at("set"),
                       invocation.at("working_dir").get<std::string>(),
                       invocation.at("data_dir").get<std::string>(),
                       {}}};
    for (const Json& folder : invocation.at("plugin_path")) {
        manifest.invocation.plugin_path.emplace_back(folder.get<std::string>());
    }
    if (json.contains("shard")) {
        manifest.shard = {json["shard"].at("index"), json["shard"].at("count")};
    }
    manifest.rows_per_piece = json.value("rows_per_piece", std::size_t{0});
    manifest.title = json.at("title");
    manifest.rows = json.at("rows");
    manifest.failed_rows = json.at("failed_rows");
    manifest.files = json.at("files");
    manifest.spared_files = json.value("spared_files", std::vector<std::string>());
    return manifest;
}

} // namespace

const char* cordon_version() { return CORDON_VERSION; }

Origin Origin::of(const Context& context, const Scenario& scenario) {
    Origin origin{cordon_version(),
                  std::string(instruction_set_name(scenario.instruction_set)),
                  scenario.seed,
                  sha256(scenario.document.identity()),
                  {},
                  {}};
    for (const auto& [id, plugin] : context.provenance.plugins()) {
        origin.plugins.push_back({id, plugin->version,
                                  plugin->shipped ? file_sha256(plugin->file) : plugin->sha256,
                                  plugin->shipped});
    }
    for (const auto& [name, file] : context.provenance.files()) {
        origin.data.push_back({name.string(), "", file.sha256});
    }
    return origin;
}

std::optional<std::string> Origin::difference(const Origin& other) const {
    if (scenario_sha256 != other.scenario_sha256) {
        return "the scenario, or its --set values";
    }
    if (instruction_set != other.instruction_set) {
        return fmt::format("the instruction set ({} and {}; pin one with solver.instruction_set)",
                           instruction_set, other.instruction_set);
    }
    for (const File& plugin : plugins) {
        const auto then = std::ranges::find(other.plugins, plugin.name, &File::name);
        const bool always_shipped =
            plugin.shipped && (then == other.plugins.end() || then->shipped);
        if (!always_shipped && !is_among(plugin, other.plugins)) {
            return "the plugin " + plugin.name;
        }
    }
    for (const File& file : data) {
        if (!is_among(file, other.data)) {
            return "the data file " + file.name;
        }
    }
    return std::nullopt;
}

bool Origin::same_build(const Origin& other) const {
    return cordon == other.cordon && std::ranges::all_of(plugins, [&](const File& plugin) {
               return is_among(plugin, other.plugins);
           });
}

std::string Manifest::to_json() const {
    Json json;
    json["cordon_result_format"] = folder_version;
    json["title"] = title;
    json["cordon"] = origin.cordon;
    json["abi"] = CORDON_ABI_VERSION;
    json["instruction_set"] = origin.instruction_set;
    json["seed"] = origin.seed;
    if (shard) {
        json["shard"]["index"] = shard->index;
        json["shard"]["count"] = shard->count;
    }
    if (rows_per_piece > 0) {
        json["rows_per_piece"] = rows_per_piece;
    }
    json["rows"] = rows;
    json["failed_rows"] = failed_rows;
    json["files"] = files;
    if (parts) {
        json["parts"] = {{"pattern", std::string(parts_name) + "part-*.csv"}, {"count", *parts}};
    }
    if (!spared_files.empty()) {
        json["spared_files"] = spared_files;
    }
    json["warnings"] = json["notes"] = Json::array();
    for (const Note& note : notes) {
        json[note.severity == Severity::warning ? "warnings" : "notes"].push_back(note.text);
    }
    json["scenario"] = json_of(scenario);
    json["scenario_sha256"] = origin.scenario_sha256;
    json["plugins"] = json_of(origin.plugins, "id");
    json["data"] = json_of(origin.data, "file");
    Json& asked = json["invocation"];
    asked["scenario"] = invocation.scenario_file.string();
    asked["set"] = invocation.changes;
    asked["working_dir"] = invocation.working_dir.string();
    asked["data_dir"] = invocation.data_dir.string();
    asked["plugin_path"] = Json::array();
    for (const std::filesystem::path& folder : invocation.plugin_path) {
        asked["plugin_path"].push_back(folder.string());
    }
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::optional<Manifest> Manifest::read(const std::filesystem::path& file) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(file, error)) {
        return std::nullopt;
    }
    const Json json = Json::parse(std::ifstream(file), nullptr, false);
    if (!json.contains("cordon_result_format")) {
        return std::nullopt;
    }
    if (json["cordon_result_format"] != folder_version) {
        throw InputError(Location::in_file(file.string()), "these results are in a newer format",
                         "Use the Cordon that wrote them, or another folder.");
    }
    try {
        return manifest_of(json);
    } catch (const Json::exception&) {
        return std::nullopt;
    }
}

} // namespace cordon

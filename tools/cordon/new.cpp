// Starts a scenario, or a plugin's project, from the files in share/cordon/templates.
#include "commands.hpp"
#include "core/output_file.hpp"
#include "core/text.hpp"
#include "environment.hpp"
#include "starter/new_scenario.hpp"
#include "starter/templates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace cordon {
namespace {

namespace fs = std::filesystem;

std::string choice_of(const CommandLine& line, const char* what, const std::string& given,
                      const std::vector<std::string>& choices) {
    const auto index = match_name(given, choices);
    if (!index) {
        line.refuse(fmt::format("there is no {} {}", what, in_quotes(given)),
                    suggest(given, choices));
    }
    return choices[*index];
}

/// The name goes into code, YAML and commands as it is, so it may hold nothing that they act on.
std::string plugin_id_of(const CommandLine& line, const std::string& name) {
    constexpr std::size_t longest = 64;
    std::string id = lower(name);
    std::ranges::replace(id, '-', '_');
    if (id.empty() || id.size() > longest || id.front() < 'a' || id.front() > 'z' ||
        id.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
        line.refuse(in_quotes(name) + " cannot be the name of a plugin",
                    fmt::format("Write a letter, then up to {} letters, digits, underscores and "
                                "hyphens, as in flu_2024.",
                                longest - 1));
    }
    constexpr std::array reserved{"all", "clean",   "depend", "edit_cache", "help",
                                  "m",   "install", "null",   "preinstall", "rebuild_cache"};
    if (std::ranges::count(reserved, id) > 0) {
        line.refuse(in_quotes(id) + " has another meaning in CMake or YAML",
                    "Choose another name.");
    }
    const Registry shipped = load_registry({});
    if (std::ranges::count(shipped.plugins(), id, &Plugin::id) > 0) {
        line.refuse("Cordon already has a plugin " + in_quotes(id),
                    "Choose another name, such as my_" + id + '.');
    }
    return id;
}

/// As it must be written between quotes in CMake.
std::string cmake_escaped(const std::string& text) {
    std::string escaped;
    for (const char c : text) {
        if (std::string_view("\\\"$;").find(c) != std::string_view::npos) {
            escaped += '\\';
        }
        escaped += c;
    }
    return escaped;
}

void write_project(const CommandLine& line, const fs::path& folder, const Replacements& files) {
    std::error_code error;
    if (!fs::create_directory(folder, error)) {
        if (error && error != std::errc::file_exists) {
            throw WriteError(fmt::format("cannot make {}: {}", folder.string(), error.message()));
        }
        line.refuse(in_quotes(folder.string()) + " is already there",
                    "Choose another name, or move it away. Nothing has been changed.");
    }
    try {
        for (const auto& [name, text] : files) {
            write_file(folder / name, text);
        }
    } catch (const WriteError&) {
        fs::remove_all(folder, error);
        throw;
    }
}

void new_plugin(const CommandLine& line, const std::string& kind) {
    const std::string language =
        choice_of(line, "language", line.value("lang").value_or("cpp"), {"c", "cpp"});
    const std::string& name = line.operands()[1];
    const std::string id = plugin_id_of(line, name);
    const std::string source = id + '.' + language;

    const Replacements replacements{{"my_plugin", id},
                                    {"@LANGUAGE@", language == "c" ? "C" : "CXX"},
                                    {"@SOURCE@", source},
                                    {"@PREFIX@", cmake_escaped(installation_prefix().string())}};
    Replacements files{{"CMakeLists.txt", filled_template("CMakeLists.txt.in", replacements)},
                       {source, filled_template(kind + "/plugin." + language, replacements)},
                       {"scenario.yaml", filled_template(kind + "/scenario.yaml", replacements)}};
    if (const std::string data = kind + "/cases.csv"; fs::exists(template_file(data))) {
        files.emplace_back("cases.csv", filled_template(data, {}));
    }
    write_project(line, name, files);

    fmt::print("Wrote {0}/{1}, with CMakeLists.txt and scenario.yaml. Next:\n\n"
               "  cd {0}\n"
               "  cmake -S . -B build && cmake --build build\n"
               "  {3} verify build/{2}.so\n"
               "  {3} run scenario.yaml --plugin-path build\n",
               name, source, id, program_command());
}

} // namespace

int new_command(CommandLine& line) {
    line.option("from", "FILE", "scenario: fit the counts in this CSV or xlsx file");
    line.option("population", "N", "With --from: the people among whom they were counted");
    line.option("immunity", "DAYS", "With --from: how long immunity lasts, if not for good");
    line.option("column", "NAME", "With --from: the column to fit");
    line.option("region", "NAME", "With --from: the region to fit");
    line.repeatable("set", "KEY=VALUE", "With --from: a setting of the file, as in weekly=ending");
    declare_data_dir(line);
    line.option("lang", "c|cpp",
                "model, policy, objective, analysis, statistical: write the plugin in plain C, or "
                "in C++ (the default)");
    line.parse(2, 2);
    const std::string kind =
        choice_of(line, "kind", line.operands()[0],
                  {"scenario", "model", "policy", "objective", "analysis", "statistical"});
    const bool is_scenario = kind == "scenario";
    if (const char* flag = is_scenario ? "lang" : "from"; line.has(flag)) {
        line.refuse(fmt::format("\"new {}\" takes no --{}", kind, flag), "Leave it out.");
    }
    for (const char* flag : {"population", "immunity", "column", "region", "set", "data-dir"}) {
        if (line.has(flag) && !line.has("from")) {
            line.refuse(fmt::format("--{} is only for \"new scenario NAME --from FILE\"", flag),
                        "Name the file of your data, or leave it out.");
        }
    }
    if (is_scenario) {
        new_scenario(line, line.operands()[1]);
    } else {
        new_plugin(line, kind);
    }
    return exit_done;
}

} // namespace cordon

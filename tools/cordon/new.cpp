// Starts a plugin's project from the files in share/cordon/templates.
#include "commands.hpp"
#include "core/output_file.hpp"
#include "core/text.hpp"
#include "environment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>
#include <utility>

namespace cordon {
namespace {

namespace fs = std::filesystem;
using Replacements = std::vector<std::pair<std::string, std::string>>;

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

/// Replaces in one pass, so that what has been put in is never replaced in turn.
std::string filled_template(const fs::path& file, const Replacements& replacements) {
    std::ostringstream bytes;
    if (!(bytes << std::ifstream(file).rdbuf())) {
        throw std::runtime_error("cannot read the template " + file.string() +
                                 "\n  Build or install Cordon again.");
    }
    const std::string text = bytes.str();
    std::string filled;
    for (std::string_view rest = text; !rest.empty();) {
        const auto match = std::ranges::find_if(
            replacements, [&](const auto& pair) { return rest.starts_with(pair.first); });
        const bool found = match != replacements.end();
        filled += found ? std::string_view(match->second) : rest.substr(0, 1);
        rest.remove_prefix(found ? match->first.size() : 1);
    }
    return filled;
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

} // namespace

int new_command(CommandLine& line) {
    line.option("lang", "c|cpp", "Write it in plain C, or in C++ (the default)");
    line.parse(2, 2);
    const std::string kind = choice_of(line, "kind of plugin", line.operands()[0],
                                       {"model", "policy", "objective", "analysis", "statistical"});
    const std::string language =
        choice_of(line, "language", line.value("lang").value_or("cpp"), {"c", "cpp"});
    const std::string& name = line.operands()[1];
    const std::string id = plugin_id_of(line, name);
    const std::string source = id + '.' + language;

    const fs::path templates = installation_prefix() / "share/cordon/templates";
    const Replacements replacements{{"my_plugin", id},
                                    {"@LANGUAGE@", language == "c" ? "C" : "CXX"},
                                    {"@SOURCE@", source},
                                    {"@PREFIX@", cmake_escaped(installation_prefix().string())}};
    Replacements files{
        {"CMakeLists.txt", filled_template(templates / "CMakeLists.txt.in", replacements)},
        {source, filled_template(templates / kind / ("plugin." + language), replacements)},
        {"scenario.yaml", filled_template(templates / kind / "scenario.yaml", replacements)}};
    if (const fs::path data = templates / kind / "cases.csv"; fs::exists(data)) {
        files.emplace_back("cases.csv", filled_template(data, {}));
    }
    write_project(line, name, files);

    fmt::print("Wrote {0}/{1}, with CMakeLists.txt and scenario.yaml. Next:\n\n"
               "  cd {0}\n"
               "  cmake -S . -B build && cmake --build build\n"
               "  {3} verify build/{2}.so\n"
               "  {3} run scenario.yaml --plugin-path build\n",
               name, source, id, program_command());
    return exit_done;
}

} // namespace cordon

#include "environment.hpp"

#include "core/shell.hpp"
#include "core/text.hpp"
#include "linux/child.hpp"
#include "linux/process.hpp"

#include <unistd.h>

#include <cstdlib>

namespace cordon {
namespace fs = std::filesystem;

std::string variable(const char* name) {
    const char* const value = std::getenv(name);
    return value != nullptr ? value : "";
}

fs::path installation_prefix() { return program_file().parent_path().parent_path(); }

fs::path shipped_plugin_dir() { return installation_prefix() / CORDON_PLUGIN_DIR; }

std::string program_command() {
    const fs::path program = program_file();
    const std::string folders = variable("PATH");
    for (const std::string_view folder : split(folders, ':')) {
        const fs::path found = fs::path(folder) / "cordon";
        if (std::error_code ignored; fs::exists(found, ignored)) {
            if (found.is_absolute() && fs::equivalent(found, program, ignored)) {
                return "cordon";
            }
            break;
        }
    }
    return shell_word(program.string());
}

Limits limits_from_environment() {
    Limits::Settings settings;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string name(split(*entry, '=').front());
        settings.emplace(name, variable(name.c_str()));
    }
    return Limits(std::move(settings));
}

void declare_plugin_path(CommandLine& line) {
    line.repeatable("plugin-path", "DIR",
                    "Also load the plugins in DIR (or set CORDON_PLUGIN_PATH)");
}

std::vector<fs::path> plugin_path(const CommandLine& line) {
    std::vector<fs::path> places;
    for (const std::string& place : line.values("plugin-path")) {
        if (std::error_code ignored; !fs::exists(place, ignored)) {
            line.refuse("--plugin-path: there is no folder " + in_quotes(place),
                        "Name the folder that holds the plugin's .so file, once it is built.");
        }
        places.emplace_back(place);
    }
    const std::string listed = variable("CORDON_PLUGIN_PATH");
    for (const std::string_view place : split(listed, ':')) {
        if (!place.empty()) {
            places.emplace_back(place);
        }
    }
    return places;
}

Registry load_registry(std::span<const fs::path> places) {
    std::vector<fs::path> all{shipped_plugin_dir()};
    all.insert(all.end(), places.begin(), places.end());
    return Registry(all, run_in_child);
}

void declare_data_dir(CommandLine& line) {
    line.option("data-dir", "DIR", "Look for data files in DIR too (or set CORDON_DATA_DIR)");
}

fs::path given_data_dir(const CommandLine& line) {
    return line.value("data-dir").value_or(variable("CORDON_DATA_DIR"));
}

fs::path default_data_dir() {
    if (const fs::path shared = variable("XDG_DATA_HOME"); shared.is_absolute()) {
        return shared / "cordon/data";
    }
    const fs::path home = variable("HOME");
    return home.empty() ? home : home / ".local/share/cordon/data";
}

fs::path data_dir(const CommandLine& line) {
    const fs::path given = given_data_dir(line);
    return given.empty() ? default_data_dir() : given;
}

} // namespace cordon

#include "environment.hpp"

#include "core/shell.hpp"
#include "core/text.hpp"
#include "job/variables.hpp"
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

Limits limits_from_environment() { return Variables(environ).limits(); }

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
    std::ranges::copy(Variables(environ).plugin_path(), std::back_inserter(places));
    return places;
}

Registry load_registry(std::span<const fs::path> places) {
    std::vector<fs::path> all{shipped_plugin_dir()};
    all.insert(all.end(), places.begin(), places.end());
    return Registry(all, probe_through(run_in_child));
}

void declare_data_dir(CommandLine& line) {
    line.option("data-dir", "DIR", "Look for data files in DIR too (or set CORDON_DATA_DIR)");
}

fs::path given_data_dir(const CommandLine& line) {
    return line.value("data-dir").value_or(Variables(environ).data_dir().string());
}

fs::path default_data_dir() { return Variables(environ).default_data_dir(); }

fs::path data_dir(const CommandLine& line) {
    const fs::path given = given_data_dir(line);
    return given.empty() ? default_data_dir() : given;
}

} // namespace cordon

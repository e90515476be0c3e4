#include "scenario/schema.hpp"

#include "commands.hpp"
#include "environment.hpp"

#include <fmt/format.h>

namespace cordon {

int schema_command(CommandLine& line) {
    declare_plugin_path(line);
    line.parse(0, 0);
    fmt::print("{}\n", scenario_schema(load_registry(plugin_path(line))));
    return exit_done;
}

} // namespace cordon

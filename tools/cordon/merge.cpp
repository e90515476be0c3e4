#include "commands.hpp"
#include "environment.hpp"
#include "job_options.hpp"

namespace cordon {

int merge_command(CommandLine& line) {
    line.option("out", "DIR", "Write the whole result to DIR");
    line.option("scenario", "FILE", "The shards' scenario, if it has moved since they ran");
    declare_plugin_path(line);
    declare_data_dir(line);
    declare_output_options(line);
    line.parse(1, SIZE_MAX);
    if (!line.has("out")) {
        line.refuse("--out is missing", "Say where the whole result goes, with --out DIR.");
    }
    const Destination to{*line.value("out"), !line.has("no-report")};
    const std::vector<StoredShard> shards = open_shards(
        std::vector<std::filesystem::path>(line.operands().begin(), line.operands().end()));
    const Invocation asked = invocation_of(line, line.value("scenario").value_or(""));
    TerminalJob terminal(line, invocation_for_merge(shards.front(), asked), settings_of(line));
    return terminal.conclude(
        terminal.watch("Stopped.", [&] { return terminal.job().merge(shards, to); }), to);
}

} // namespace cordon

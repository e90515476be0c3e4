#include "commands.hpp"
#include "core/text.hpp"
#include "job_options.hpp"

#include <fmt/format.h>

namespace cordon {

int check_command(CommandLine& line) {
    declare_scenario_options(line);
    line.parse(1, SIZE_MAX);
    int status = exit_done;
    for (const std::string& file : line.operands()) {
        std::optional<Job> job;
        try {
            const std::optional<std::string> lacking =
                job.emplace(invocation_of(line, file), settings_of(line)).check();
            print_notes(job->notes());
            fmt::print("{}: {}\n", printable(file),
                       lacking ? "ok, as far as can be told without an input:\n" + *lacking : "ok");
        } catch (const InputError& error) {
            print_notes(job ? job->notes() : std::vector<Note>());
            fmt::print(stderr, "{}\n", error.what());
            status = exit_refused;
        }
    }
    return status;
}

} // namespace cordon

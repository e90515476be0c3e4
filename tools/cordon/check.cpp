#include "commands.hpp"
#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "job.hpp"
#include "report/report.hpp"
#include "study/study.hpp"
#include "study/tables.hpp"
#include "terminal.hpp"

#include <fmt/core.h>

namespace cordon {

int check_command(CommandLine& line) {
    declare_scenario_options(line);
    line.parse(1, SIZE_MAX);
    int status = exit_done;
    for (const std::string& file : line.operands()) {
        try {
            Job job(invocation_of(line, file), 0);
            job.context.tables->run_nothing();
            check_study(job.context, job.scenario);
            report::check_plots(job.context, job.scenario);
            print_notes(job.context.notes.all(), false);
            fmt::print("{}: ok\n", printable(file));
        } catch (const data::Unavailable& input) {
            fmt::print("{}: ok, as far as can be told without an input:\n", printable(file));
            fmt::print("{}\n", input.what());
        } catch (const InputError& error) {
            fmt::print(stderr, "{}\n", error.what());
            status = exit_refused;
        }
    }
    return status;
}

} // namespace cordon

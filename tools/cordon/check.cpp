#include "commands.hpp"
#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "job.hpp"
#include "report/report.hpp"
#include "study/study.hpp"
#include "study/tables.hpp"
#include "terminal.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

void check(Job& job) {
    std::string verdict = "ok";
    job.context.tables->run_nothing();
    try {
        check_study(job.context, job.scenario);
        report::check_plots(job.context, job.scenario);
    } catch (const data::Unavailable& input) {
        verdict = std::string("ok, as far as can be told without an input:\n") + input.what();
    }
    print_notes(job.context.notes.all());
    fmt::print("{}: {}\n", printable(job.invocation.scenario_file.string()), verdict);
}

} // namespace

int check_command(CommandLine& line) {
    declare_scenario_options(line);
    line.parse(1, SIZE_MAX);
    int status = exit_done;
    for (const std::string& file : line.operands()) {
        try {
            Job job(invocation_of(line, file), 0);
            check(job);
        } catch (const InputError& error) {
            fmt::print(stderr, "{}\n", error.what());
            status = exit_refused;
        }
    }
    return status;
}

} // namespace cordon

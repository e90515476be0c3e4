// The flags that describe a job, and running one in a terminal.
#pragma once

#include "command_line.hpp"
#include "interrupt.hpp"
#include "job/job.hpp"
#include "terminal.hpp"

namespace cordon {

/// `--set`, `--plugin-path` and `--data-dir`.
void declare_scenario_options(CommandLine& line);
Invocation invocation_of(const CommandLine& line, const std::string& scenario_file);

/// `--threads`, `--no-report` and `--quiet`.
void declare_output_options(CommandLine& line);
/// From the flags, the environment and the installation. It has no progress, stop or notices.
JobSettings settings_of(const CommandLine& line);

/// A job that shows its progress, and that Ctrl-C stops.
class TerminalJob {
public:
    TerminalJob(const CommandLine& line, Invocation invocation, JobSettings settings);

    Job& job() { return job_; }
    /// Returns what `work` does. If it is interrupted, prints `farewell` and ends the program.
    template <class Work>
    auto watch(const char* farewell, const Work& work) {
        const InterruptWatch interrupts(stop_, farewell);
        try {
            auto outcome = work();
            bar_.clear();
            return outcome;
        } catch (const Cancelled&) {
            interrupts.end_program();
        } catch (const InputError&) {
            // What was assumed while reading the input often explains why it is refused.
            bar_.clear();
            print_notes(job_.notes(), quiet_);
            throw;
        }
    }
    /// Prints the summary of a result that has been written, and returns the exit status.
    int conclude(const Result& result, const Destination& to) const;

private:
    JobSettings with_terminal(JobSettings settings);

    bool quiet_;
    ProgressBar bar_;
    std::stop_source stop_;
    Job job_;
};

} // namespace cordon

// A scenario as the command line asks for it, loaded with its plugins.
#pragma once

#include "command_line.hpp"
#include "folder/manifest.hpp"
#include "plugin/registry.hpp"
#include "study/context.hpp"

namespace cordon {

/// `--set`, `--plugin-path` and `--data-dir`.
void declare_scenario_options(CommandLine& line);
Invocation invocation_of(const CommandLine& line, const std::string& scenario_file);

struct Job {
    /// 0 threads takes every core. Throws InputError.
    Job(Invocation asked, std::size_t threads);

    Invocation invocation;
    Registry registry;
    Context context;
    Node scenario;

    /// Set if the rows were computed elsewhere, as a merge's are.
    std::optional<std::string> rows_instruction_set;
    std::size_t rows_per_piece = 0; ///< Set for a sweep.

    /// With what is known before running.
    Manifest manifest() const;
};

/// Says so if stored rows that are about to be used are from another build of Cordon.
void warn_of_other_build(const Origin& now, const Origin& stored, Notes& notes);

} // namespace cordon

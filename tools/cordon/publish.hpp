// The end of a run or a merge: the files, the summary in the terminal, and the exit status.
#pragma once

#include "command_line.hpp"
#include "folder/result_folder.hpp"
#include "job.hpp"
#include "study/result.hpp"

#include <optional>

namespace cordon {

/// `--threads`, `--no-report` and `--quiet`.
void declare_output_options(CommandLine& line);
/// 0 for every core.
std::size_t thread_count(const CommandLine& line);

/// Writes `tables`, the report and the manifest, and returns the exit status.
int publish(const CommandLine& line, Job& job, ResultFolder& folder, Result result,
            std::optional<Shard> shard = {});

} // namespace cordon

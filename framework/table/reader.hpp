// Reads a table from a file as people save it. See docs/data.md for all that is understood.
#pragma once

#include "core/notes.hpp"
#include "table/read_options.hpp"

#include <cordon/sdk/table.hpp>

#include <filesystem>

namespace cordon {

class Records;

/// A column holds numbers, dates or booleans if every cell does, and otherwise text; `region` is
/// always text. Throws InputError, also where the file could be read in two ways.
Table read_table(const std::filesystem::path& file, const ReadOptions& options = {});
Table read_table(const std::filesystem::path& file, const ReadOptions& options, Notes& notes);

/// The same, from rows of any origin.
Table read_table(Records& records, Notes& notes);

} // namespace cordon

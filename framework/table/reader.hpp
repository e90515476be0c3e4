// Reads a table from a file as people save it. See docs/tables.md for all that is understood.
#pragma once

#include "core/notes.hpp"
#include "table/records.hpp"

#include <cordon/sdk/table.hpp>

#include <filesystem>

namespace cordon {

class TableFile;

/// A column holds numbers, dates or booleans if every cell does, and otherwise text; `region` is
/// always text. Throws InputError, also where the file could be read in two ways.
Table read_table(const std::filesystem::path& file, const ReadOptions& options = {});

/// The same in steps, to keep only some rows. The first refuses a file with several tables.
Records open_only_table(const TableFile& source, const ReadOptions& options, Notes& notes,
                        const Records::HeaderTest& is_header = {});
TextTable read_cells(Records& records, const Records::Filter& keep, Notes& notes);
Table type_cells(const TextTable& text, const Location& header);

} // namespace cordon

// Reads a source: as series for each place, or as the table that it is.
#pragma once

#include "core/notes.hpp"
#include "data/file_stack.hpp"
#include "data/place_index.hpp"
#include "data/plain_table.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

#include <vector>

namespace cordon::data {

/// One item for each sheet that is used. Oxford's workbook has a sheet for each series.
std::vector<SourceData> read_source(const SourceFiles& files, const SourceSpec& spec,
                                    const Scope& scope, Notes& notes);
/// From another scenario's table, which errors call `name`.
SourceData read_source(const Table& table, const std::string& name, const SourceSpec& spec,
                       const Scope& scope, Notes& notes);

} // namespace cordon::data

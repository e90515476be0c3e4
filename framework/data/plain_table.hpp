// Reads a source as the table that it is: a matrix, a population, a list of cases.
#pragma once

#include "core/notes.hpp"
#include "data/file_stack.hpp"
#include "data/source_spec.hpp"

#include <cordon/sdk/table.hpp>

#include <string>

namespace cordon::data {

/// A file as a table, with the source's `where`, `columns` and `keep` applied.
Table read_source_table(const SourceFiles& files, const SourceSpec& spec, Notes& notes);
/// The same for another scenario's table, which errors call `name`.
Table read_source_table(const Table& table, const std::string& name, const SourceSpec& spec);

} // namespace cordon::data

// Tables as CSV: UTF-8, ISO dates, numbers that read back exactly, and empty cells where undefined.
#pragma once

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <string>

namespace cordon {

std::string csv_header(const Table& table);
/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_body(const Table& table);
/// The same for some rows.
void append_csv(std::string& out, const Table& table, std::size_t first_row, std::size_t count);
/// Enough bytes for its rows, unless their texts are long.
std::size_t csv_room(const Table& table);

} // namespace cordon

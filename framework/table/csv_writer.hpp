// Tables as CSV: UTF-8, ISO dates, numbers that read back exactly, and empty cells where undefined.
#pragma once

#include <cordon/sdk/table.hpp>

#include <string>

namespace cordon {

std::string csv_header(const Table& table);
/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_body(const Table& table);

} // namespace cordon

// The rows of a plain table that are not data: units below the header, a total, footnotes.
#pragma once

#include "table/text_table.hpp"

namespace cordon {

/// Takes them out, each with a note. A total must be called so, or have no label, and add up.
void drop_aside_rows(TextTable& table);

} // namespace cordon

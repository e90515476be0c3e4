#include "plugin/abi_reading.hpp"

#include <stdexcept>

namespace cordon {

using detail::text_of;

Table read_emitted(const cordon_table& emitted) {
    cordon_table table = read_struct(&emitted, emitted.size);
    std::vector<cordon_column> columns;
    std::vector<const cordon_column*> pointers;
    columns.reserve(table.column_count);
    for (const cordon_column* own : std::span(table.columns, table.column_count)) {
        const cordon_column& column = columns.emplace_back(read_struct(own, own->size));
        const bool has_cells =
            column.type == CORDON_COLUMN_TEXT ? column.texts != nullptr : column.numbers != nullptr;
        if (column.type > CORDON_COLUMN_BOOLEAN || (table.row_count > 0 && !has_cells)) {
            throw std::logic_error("it made a column with no cells, or of an unknown type");
        }
        pointers.push_back(&column);
    }
    // The table's name becomes the name of a file, so it must be plain.
    if (text_of(table.name).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") !=
        std::string::npos) {
        throw std::logic_error(
            "a table's name may have lower-case letters, digits and underscores");
    }
    table.columns = pointers.data();
    return detail::copy_table(table);
}

} // namespace cordon

// The `where` of a source: which rows are kept, by the values in their cells.
#pragma once

#include "document/node.hpp"
#include "table/records.hpp"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon::data {

/// The column that `name`, written at `where`, stands for. Refuses it if there is none.
std::size_t require_column(const std::string& name, const Location& where,
                           std::span<const std::string> header, const std::string& file);

class RowFilter {
public:
    /// Each condition is `COLUMN: VALUE` or `COLUMN: [VALUES]`.
    RowFilter(std::span<const Node> conditions, const Records& records);

    /// Adds a condition, unless the column has one already.
    void add_default(std::size_t column, std::span<const std::string_view> values);

    /// The columns in which a condition turns an empty cell away.
    std::vector<std::size_t> columns_needing_labels() const;

    /// Text matches whatever its case, and numbers however they are written. Conditions on the
    /// `ignored` columns do not count.
    bool passes(Cells cells, std::span<const std::size_t> ignored = {}) const;

private:
    struct Value {
        std::string text;
        std::optional<double> number;
    };
    struct Condition {
        std::size_t column;
        std::vector<Value> values{};
    };

    std::vector<Condition> conditions_;
};

} // namespace cordon::data

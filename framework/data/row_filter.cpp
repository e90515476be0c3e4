#include "data/row_filter.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <algorithm>

namespace cordon::data {

std::size_t require_column(const std::string& name, const Location& where,
                           std::span<const std::string> header, const std::string& file) {
    const auto index = find_header(name, header);
    if (!index) {
        throw InputError(where, file + " has no column " + in_quotes(name), suggest(name, header));
    }
    return *index;
}

RowFilter::RowFilter(std::span<const Node> conditions, const Records& records) {
    for (const Node& node : conditions) {
        Condition condition{
            require_column(node.key, node.key_where, records.header(), records.file())};
        for (const Node& value : node.as_list()) {
            condition.values.push_back({lower(value.as_text()), parse_decimal(value.text)});
        }
        if (node.is_empty()) {
            condition.values.emplace_back();
        }
        conditions_.push_back(std::move(condition));
    }
}

void RowFilter::add_default(std::size_t column, std::span<const std::string_view> values) {
    if (std::ranges::count(conditions_, column, &Condition::column) == 0) {
        conditions_.push_back({column});
        for (const std::string_view value : values) {
            conditions_.back().values.push_back({lower(value), parse_decimal(value)});
        }
    }
}

std::vector<std::size_t> RowFilter::columns_needing_labels() const {
    std::vector<std::size_t> columns;
    for (const Condition& condition : conditions_) {
        if (std::ranges::none_of(condition.values, [](auto& one) { return one.text.empty(); })) {
            columns.push_back(condition.column);
        }
    }
    return columns;
}

bool RowFilter::passes(Cells cells, std::span<const std::size_t> ignored) const {
    return std::ranges::all_of(conditions_, [&](const Condition& condition) {
        if (std::ranges::count(ignored, condition.column) > 0) {
            return true;
        }
        const std::string cell = lower(cells[condition.column]);
        return std::ranges::any_of(condition.values, [&](const Value& value) {
            return cell == value.text || (value.number && parse_decimal(cell) == value.number);
        });
    });
}

} // namespace cordon::data

// The columns of a header that have no role yet. One that is taken gets no other.
#pragma once

#include "core/text.hpp"
#include "data/layout.hpp"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon::data {

class FreeColumns {
public:
    explicit FreeColumns(std::span<const std::string> header)
        : header_(header), taken_(header.size()) {}

    bool has(std::size_t column) const { return !taken_[column]; }
    std::size_t take(std::size_t column) {
        taken_[column] = true;
        return column;
    }
    /// Takes the first free column with one of these names, which are separated by '|'.
    std::optional<std::size_t> take(std::string_view alternatives) {
        for (const std::string_view name : split(alternatives, '|')) {
            if (const auto column = find_column(name, header_); column && has(*column)) {
                return take(*column);
            }
        }
        return std::nullopt;
    }

private:
    std::span<const std::string> header_;
    std::vector<bool> taken_;
};

} // namespace cordon::data

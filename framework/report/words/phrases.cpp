#include "report/words/phrases.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "report/chart/ticks.hpp"
#include "report/policy/value_lists.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::report {

std::string count_of(std::size_t count, const std::string& noun) {
    return chart::readable(static_cast<double>(count)) + ' ' + noun + (count == 1 ? "" : "s");
}

std::string named(const Column& column) { return mid_sentence(title_of(column)); }

std::string some_in_words(std::vector<std::string> names, std::size_t most) {
    if (names.size() > most) {
        const std::size_t others = names.size() - most + 1;
        names.resize(most - 1);
        names.push_back(fmt::format("{} others", others));
    }
    return in_words(std::move(names));
}

double without_policy(const Result& result, const Column& column) {
    const Column* baseline = result.unmitigated.row.find(column.name);
    return baseline != nullptr && baseline->size() == 1 ? baseline->numbers.front() : missing;
}

double dust_level(const Result& result, const Column& column) {
    if (column.type != ColumnType::number ||
        std::ranges::count(result.roles.labels, column.name) > 0 ||
        std::ranges::count(result.roles.calibrated, column.name) > 0) {
        return 0;
    }
    // One row that runs away must not turn the others into dust, so the upper quartile of the
    // first rows stands for the column.
    constexpr std::size_t rows_to_read = 500;
    std::vector<double> sizes;
    for (const double value :
         std::span(column.numbers).first(std::min(column.size(), rows_to_read))) {
        if (std::isfinite(value)) {
            sizes.push_back(std::abs(value));
        }
    }
    std::ranges::sort(sizes);
    const double usual = sizes.empty() ? 0 : sizes[sizes.size() * 3 / 4];
    const double size = std::fmax(std::max(usual, is_share(column.unit) ? 1.0 : 0.0),
                                  std::abs(without_policy(result, column)));
    // Beside unchecked growth to 1e20, a dozen cases are still a dozen.
    constexpr double most = 1e-6;
    return std::min(dust_share * size, most);
}

std::string number_of(const Result& result, const Column& column, double value, int digits) {
    const bool has_sign = is_share(column.unit) || is_percent(column.unit);
    return is_dust(value, dust_level(result, column))
               ? std::string(about_zero) + (has_sign ? "%" : "")
               : spoken(column, value, digits);
}

std::string bare(const Result& result, const Column& column, std::size_t row, int digits) {
    return column.type == ColumnType::number
               ? number_of(result, column, column.numbers[row], digits)
               : readable_cell(column, row);
}

std::string unit_of(const Column& column) {
    if (column.type != ColumnType::number || is_unit_of_moments(column.unit)) {
        return {};
    }
    const std::size_t spoken_part = is_share(column.unit) ? 5 : is_percent(column.unit) ? 1 : 0;
    return std::string(trim(column.unit.substr(spoken_part)));
}

std::string with_unit(const Column& column, const std::string& number) {
    if (column.type == ColumnType::number && is_unit_of_moments(column.unit)) {
        return column.unit + ' ' + number;
    }
    const std::string unit = unit_of(column);
    return number + (unit.empty() || unit.starts_with('%') ? "" : " ") + unit;
}

std::string amount(const Result& result, const Column& column, std::size_t row, int digits) {
    return with_unit(column, bare(result, column, row, digits));
}

std::string equation(const std::string& name, const std::string& value) {
    return name + (value.starts_with(about_zero) ? " " : " = ") + value;
}

std::string interval_of(const Result& result, const Table& table, const Column& column,
                        std::size_t row) {
    const Columns lower = companions(table, column, Role::lower);
    const Columns upper = companions(table, column, Role::upper);
    if (lower.empty() || upper.empty() || lower.front()->is_empty(row)) {
        return {};
    }
    return number_of(result, column, lower.front()->numbers[row], 4) + " to " +
           number_of(result, column, upper.back()->numbers[row], 4);
}

std::string band_levels(const Column& lower, const Column& upper) {
    const auto level = [](const Column& end) {
        const std::string start = end.subject + "_q";
        return end.name.starts_with(start) ? parse_decimal("0." + end.name.substr(start.size()))
                                           : std::nullopt;
    };
    return level(lower) && level(upper)
               ? fmt::format("{}% to {}%", format_number(100 * *level(lower)),
                             format_number(100 * *level(upper)))
               : "";
}

std::string date_of(const Table& table, const Column& column, std::size_t row) {
    const Column* date = table.find(column.name + "_date");
    return date != nullptr && date->subject == column.name ? readable_cell(*date, row) : "";
}

std::string settings_of(const Result& result, const Table& table,
                        const std::vector<std::string>& paths, std::size_t row) {
    constexpr std::size_t most = 6;
    const Columns columns = columns_named(table, paths);
    std::vector<std::string> parts;
    for (const Column* column : std::span(columns).first(std::min(columns.size(), most))) {
        if (!column->is_empty(row)) {
            const std::string date = date_of(table, *column, row);
            parts.push_back(equation(short_name(*column), amount(result, *column, row, 4)) +
                            (date.empty() ? "" : " (" + date + ')'));
        }
    }
    if (columns.size() > most) {
        parts.push_back(count_of(columns.size() - most, "other value"));
    }
    return in_words(std::move(parts));
}

std::string policy_of(const Result& result, const Table& table, std::size_t row) {
    constexpr std::size_t most_lists = 2;
    std::vector<std::string> singles = single_values(result, table);
    std::erase_if(singles, [&](const std::string& name) {
        return table.find(name) == nullptr || table.find(name)->is_empty(row);
    });
    std::vector<std::string> parts;
    for (const ValueList& list : value_lists(result, table)) {
        if (const ListValues own(result, table, list, row); !own.values.empty()) {
            parts.push_back(short_name({list.pattern}) + " = " + own.in_words());
        }
    }
    if (const std::size_t count = parts.size(); count > most_lists) {
        parts.resize(most_lists);
        parts.push_back(count_of(count - most_lists, "other list"));
    }
    if (!singles.empty()) {
        parts.insert(parts.begin(), settings_of(result, table, singles, row));
    }
    return join(parts, "; ");
}

std::string range_of(const Result& result, const Column& column, Rows rows, const Columns& keys) {
    std::erase_if(rows, [&](std::size_t row) { return column.is_empty(row); });
    if (rows.empty()) {
        return {};
    }
    const auto [least, most] =
        std::ranges::minmax(rows, {}, [&](std::size_t row) { return column.numbers[row]; });
    if (!varies(column, rows)) {
        return named(column) + " stands at " + amount(result, column, least);
    }
    const auto place = [&](std::size_t row) {
        const auto ties = std::ranges::count_if(rows, [&](std::size_t other) {
            return other != row && column.numbers[other] == column.numbers[row];
        });
        const std::string others =
            ties > 0 ? " and " + count_of(static_cast<std::size_t>(ties), "other") : "";
        return keys.empty() ? "" : " (" + label_of(keys, row) + others + ')';
    };
    return fmt::format("the range of {} is from {}{} to {}{}", named(column),
                       bare(result, column, least), place(least), amount(result, column, most),
                       place(most));
}

} // namespace cordon::report

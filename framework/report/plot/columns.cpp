#include "report/plot/columns.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "report/chart/ticks.hpp"
#include "study/result.hpp"

#include <cordon/sdk/date.hpp>

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace cordon::report {

Rows all_rows(const Table& table) {
    Rows rows(table.rows());
    std::iota(rows.begin(), rows.end(), std::size_t{0});
    return rows;
}

std::string readable_cell(const Column& column, std::size_t row, int digits) {
    if (column.is_empty(row)) {
        return {};
    }
    switch (column.type) {
    case ColumnType::text: return column.texts[row];
    case ColumnType::date: return format_date(column.numbers[row]);
    case ColumnType::boolean: return column.numbers[row] != 0 ? "yes" : "no";
    default: return chart::readable(column.numbers[row], digits);
    }
}

std::string spoken(const Column& column, double value, int digits) {
    if (const double size = std::abs(value); size >= 1e6 && size < 1e13) {
        return size < 1e9 ? chart::readable(value / 1e6, digits) + " million"
                          : chart::readable(value / 1e9, digits) + " billion";
    }
    return is_share(column.unit)
               ? chart::readable(100 * value, digits) + '%'
               : chart::readable(value, digits) + (is_percent(column.unit) ? "%" : "");
}

std::string title_of(const Column& column) {
    std::string title = column.title.empty() ? column.name : column.title;
    if (constexpr std::string_view own = "parameters.";
        title.starts_with(own) && title.size() > own.size()) {
        title.erase(0, own.size());
    }
    // Paths, formulas and symbols such as beta1 stay as they are written.
    const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
    const auto is_part = [&](char c) {
        return is_small(c) || c == '_' || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
    };
    const std::string_view first_word = split(title, '_').front();
    if (title.size() > 3 && first_word.size() > 1 && std::ranges::all_of(first_word, is_small) &&
        std::ranges::all_of(title, is_part)) {
        std::ranges::replace(title, '_', ' ');
        title[0] = static_cast<char>(title[0] - 'a' + 'A');
    }
    return title;
}

std::string short_name(const Column& column) {
    // Without "model." alone, this would read as one of the scenario's own parameters.
    if (constexpr std::string_view own = "model.parameters."; column.name.starts_with(own)) {
        return column.name.substr(own.size());
    }
    const std::size_t dot = column.name.find('.');
    const bool is_path = column.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == dot;
    return is_path && dot != std::string::npos ? column.name.substr(dot + 1) : column.name;
}

std::string title_and_unit(const Column& column) {
    const std::string title = title_of(column);
    // "Days of lockdown (days)" would say it twice.
    const bool is_said = lower(title + ' ').starts_with(lower(column.unit) + ' ');
    return column.unit.empty() || is_said ? title : title + " (" + column.unit + ')';
}

std::string titles_of(const Columns& columns) {
    std::vector<std::string> titles;
    for (const Column* column : columns) {
        titles.push_back(titles.empty() ? title_of(*column) : mid_sentence(title_of(*column)));
    }
    return in_words(std::move(titles));
}

std::string mid_sentence(std::string title) {
    if (title.size() > 1 && title[1] >= 'a' && title[1] <= 'z') {
        title[0] = lower(title.substr(0, 1))[0];
    }
    return title;
}

std::string in_words(std::vector<std::string> parts) {
    if (parts.size() < 2) {
        return join(parts);
    }
    return join(std::span(parts).first(parts.size() - 1)) + " and " + parts.back();
}

Columns columns_named(const Table& table, std::span<const std::string> names) {
    Columns found;
    for (const std::string& name : names) {
        if (const Column* column = table.find(name)) {
            found.push_back(column);
        }
    }
    return found;
}

Columns subjects_named(const Table& table, std::span<const std::string> names) {
    Columns found = columns_named(table, names);
    std::erase_if(found, [&](const Column* column) {
        return std::ranges::count(names, column->subject) > 0;
    });
    return found;
}

Columns main_columns(const Table& table) {
    Columns found;
    for (const Column& column : table.columns) {
        if (column.role == Role::main && !column.is_text()) {
            found.push_back(&column);
        }
    }
    return found;
}

const Column* time_column(const Table& table) {
    for (const char* name : {"date", "day"}) {
        if (const Column* column = table.find(name); column != nullptr && !column->is_text()) {
            return column;
        }
    }
    const auto time = std::ranges::find_if(table.columns, [&](const Column& column) {
        return is_traced(table.name) && is_unit_of_moments(column.name);
    });
    return time != table.columns.end() ? &*time : nullptr;
}

Columns companions(const Table& table, const Column& subject, Role role) {
    Columns found;
    for (const Column& column : table.columns) {
        if (column.role == role && column.subject == subject.name && !column.is_text()) {
            found.push_back(&column);
        }
    }
    return found;
}

std::string interval_in_words(const Table& table, const Column& subject) {
    const Columns lows = companions(table, subject, Role::lower);
    const Columns highs = companions(table, subject, Role::upper);
    if (lows.empty() || highs.empty()) {
        return {};
    }
    // The digits of R_q025 are those of the level, 0.025.
    const auto percent = [&](const Column& end) {
        const std::string stem = subject.name + "_q";
        const std::string digits = end.name.starts_with(stem) ? end.name.substr(stem.size()) : "";
        return digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos
                   ? ""
                   : chart::readable(100 * parse_decimal("0." + digits).value_or(missing)) + '%';
    };
    const std::string low = percent(*lows.front());
    const std::string high = percent(*highs.back());
    return low.empty() || high.empty() ? "from " + lows.front()->name + " to " + highs.back()->name
                                       : "from the " + low + " to the " + high + " quantile";
}

bool has_values(const Column& column, std::span<const std::size_t> rows) {
    return std::ranges::any_of(rows, [&](std::size_t row) { return !column.is_empty(row); });
}

bool varies(const Column& column, std::span<const std::size_t> rows) {
    if (column.is_text()) {
        return std::ranges::any_of(
            rows, [&](std::size_t row) { return column.texts[row] != column.texts[rows[0]]; });
    }
    double low = missing;
    double high = missing;
    for (const std::size_t row : rows) {
        low = std::fmin(low, column.numbers[row]);
        high = std::fmax(high, column.numbers[row]);
    }
    return high - low > 1e-6 * std::min(std::abs(low), std::abs(high));
}

std::vector<double> distinct_values(const Column& column, std::span<const std::size_t> rows) {
    std::vector<double> values;
    for (const std::size_t row : rows) {
        if (std::isfinite(column.numbers[row])) {
            values.push_back(column.numbers[row]);
        }
    }
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
}

std::string label_of(const Columns& keys, std::size_t row) {
    std::string label;
    for (const Column* key : keys) {
        if (key->is_empty(row)) {
            continue;
        }
        // The case "Spain 2" of the region "Spain" needs no more.
        if (key->is_text() && key->texts[row].starts_with(label + ' ')) {
            label.clear();
        }
        label += label.empty() ? "" : ", ";
        if (key->type == ColumnType::number || key->type == ColumnType::boolean) {
            label += short_name(*key) + " = ";
        }
        const std::string cell = readable_cell(*key, row, 6);
        // Cases from a table have only their numbers, unless the scenario names them.
        const bool is_unnamed =
            key->name == "case" && cell.find_first_not_of("0123456789") == std::string::npos;
        label += is_unnamed ? "case " + cell : cell;
    }
    return label;
}

std::size_t count_groups(const Columns& keys, std::span<const std::size_t> rows) {
    std::vector<std::size_t> hashes(rows.size());
    for (const Column* key : keys) {
        for (std::size_t index = 0; index < rows.size(); ++index) {
            const std::size_t row = rows[index];
            const std::size_t hash = key->is_empty(row) ? 1
                                     : key->is_text()   ? std::hash<std::string>{}(key->texts[row])
                                                        : std::hash<double>{}(key->numbers[row]);
            hashes[index] = hashes[index] * 0x9E3779B97F4A7C15U + hash;
        }
    }
    // Equal rows mostly come in runs, and then little is left to sort.
    hashes.erase(std::unique(hashes.begin(), hashes.end()), hashes.end());
    std::ranges::sort(hashes);
    return static_cast<std::size_t>(std::unique(hashes.begin(), hashes.end()) - hashes.begin());
}

std::vector<Group> group_by(const Columns& keys, std::span<const std::size_t> rows) {
    std::vector<Group> groups;
    std::unordered_map<std::string, std::size_t> places;
    std::string bytes;
    for (const std::size_t row : rows) {
        bytes.clear();
        for (const Column* key : keys) {
            if (key->is_text()) {
                bytes += key->texts[row];
            } else if (!key->is_empty(row)) {
                bytes.append(reinterpret_cast<const char*>(&key->numbers[row]), sizeof(double));
            }
            bytes += '\0';
        }
        const auto [place, is_new] = places.try_emplace(bytes, groups.size());
        if (is_new) {
            groups.push_back({label_of(keys, row), {}});
        }
        groups[place->second].rows.push_back(row);
    }
    return groups;
}

} // namespace cordon::report

#include "table/aside_rows.hpp"

#include "core/text.hpp"
#include "core/word_list.hpp"
#include "methods/age_bands.hpp"
#include "table/date_text.hpp"
#include "table/number_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace cordon {
namespace {

bool is_unit_text(std::string_view cell) {
    const std::string text = lower(cell);
    const auto is_unit_word = [](std::string_view word) {
        return is_one_of(word, "unit units einheit unité unités unidad text label % percent per "
                               "share fraction ratio rate count number n people persons thousands "
                               "millions 000s day days week weeks year years dimensionless");
    };
    return text.starts_with('(') || text.starts_with('[') || text.ends_with("/day") ||
           text.ends_with("/d") || text.starts_with("per ") || text.starts_with("in ") ||
           is_unit_word(text);
}

bool is_footnote_text(std::string_view cell) {
    constexpr std::size_t longest_label = 60;
    const std::string text = lower(cell);
    return text.find(' ') != std::string::npos &&
           (text.size() > longest_label || text.starts_with('*') || text.starts_with("source") ||
            text.starts_with("quelle") || text.starts_with("note") || text.starts_with("©"));
}

class AsideFinder {
public:
    explicit AsideFinder(const TextTable& table) : table_(table), end_(table.lines.size()) {
        for (const TextColumn& cells : table.columns) {
            is_numeric_.push_back(has_values_below_first(cells));
        }
    }

    /// What each such row is.
    std::map<std::size_t, const char*> find() {
        std::map<std::size_t, const char*> found;
        while (end_ > 1 && is_footnote(end_ - 1)) {
            found[--end_] = "a footnote";
        }
        if (end_ > 1 && holds_units()) {
            found[begin_++] = "a row of units";
        }
        // A total stands below its parts or above them, and there are at least two.
        if (end_ >= begin_ + 3) {
            if (is_total(end_ - 1)) {
                found[end_ - 1] = "the total of the other rows";
            } else if (is_total(begin_)) {
                found[begin_] = "the total of the other rows";
            }
        }
        return found;
    }

private:
    bool has_values_below_first(const TextColumn& cells) const {
        constexpr std::size_t rows_tried = 20; // Enough to outvote a total and footnotes.
        std::ptrdiff_t lead = 0;
        for (std::size_t row = 1; row < std::min(cells.size(), rows_tried); ++row) {
            lead += table_.is_missing(cells[row]) ? 0 : is_value_text(cells[row]) ? 1 : -1;
        }
        return lead > 0;
    }

    bool is_footnote(std::size_t row) const {
        const auto is_empty = [&](const TextColumn& cells) { return cells[row].empty(); };
        return table_.columns.size() > 1 && is_footnote_text(table_.columns[0][row]) &&
               std::all_of(table_.columns.begin() + 1, table_.columns.end(), is_empty);
    }

    /// The first row has no value, and either no label or units above the numbers. A case with a
    /// name and empty cells is data.
    bool holds_units() const {
        bool has_label = false;
        bool lacks_label = false;
        bool has_unit = false;
        bool has_word = false;
        for (std::size_t column = 0; column < is_numeric_.size(); ++column) {
            const TextColumn& cells = table_.columns[column];
            if (is_value_text(cells[0])) {
                return false;
            }
            const bool is_blank = table_.is_missing(cells[0]);
            const bool is_unit = !is_blank && is_unit_text(cells[0]);
            if (is_numeric_[column]) {
                has_unit = has_unit || is_unit;
                has_word = has_word || (!is_blank && !is_unit);
            } else if (!cells[1].empty()) {
                // NA may be Namibia.
                const bool is_none = is_unit || (is_blank && cells[0] != "NA");
                has_label = has_label || !is_none;
                lacks_label = lacks_label || is_none;
            }
        }
        return std::ranges::count(is_numeric_, true) > 0 &&
               ((lacks_label && !has_label) || (has_unit && !(has_word && has_label)));
    }

    bool adds_up(const TextColumn& cells, std::size_t total, char decimal) const {
        double sum = 0;
        std::size_t parts = 0;
        for (std::size_t row = begin_; row < end_; ++row) {
            const double part =
                row == total ? 0 : parse_cell_number(cells[row], decimal).value_or(0);
            sum += part;
            parts += part != 0 ? 1 : 0;
        }
        // Published parts are rounded, so they miss their total by a little.
        constexpr double rounding = 2e-3;
        const auto stated = parse_cell_number(cells[total], decimal);
        return stated && parts > 1 && std::abs(*stated - sum) <= rounding * std::abs(sum);
    }

    bool is_total(std::size_t row) const {
        const auto says_total = [&](const TextColumn& cells) { return is_total_label(cells[row]); };
        const TextColumn& labels = table_.columns[0];
        const bool is_called_so = std::ranges::any_of(table_.columns, says_total);
        const bool lacks_label = !is_numeric_[0] && labels[row].empty() &&
                                 !labels[begin_ + 1].empty() && !labels[end_ - 2].empty();
        if (!is_called_so && !lacks_label) {
            return false;
        }
        if (std::ranges::any_of(table_.columns, [&](const TextColumn& cells) {
                return adds_up(cells, row, '.') || adds_up(cells, row, ',');
            })) {
            return true;
        }
        if (row + 1 == end_ && lower(labels[row]).starts_with("total") && is_called_so) {
            table_.tell(Severity::note,
                        fmt::format("{}:{}: the row {} is not the sum of the other rows.",
                                    table_.file, table_.lines[row], in_quotes(labels[row])));
        }
        return false;
    }

    const TextTable& table_;
    std::vector<bool> is_numeric_;
    std::size_t begin_ = 0;
    std::size_t end_;
};

} // namespace

void drop_aside_rows(TextTable& table) {
    const std::map<std::size_t, const char*> asides = AsideFinder(table).find();
    if (asides.empty()) {
        return;
    }
    for (const auto& [row, what] : asides) {
        std::vector<std::string> shown;
        for (const TextColumn& cells : table.columns) {
            if (!cells[row].empty()) {
                shown.emplace_back(cells[row]);
            }
        }
        table.tell(Severity::note,
                   fmt::format("{}:{}: passed over {} as {}. If it is data, list it with the other "
                               "rows under \"where\".",
                               table.file, table.lines[row], in_quotes(join(shown)), what));
    }
    for (TextColumn& cells : table.columns) {
        TextColumn kept(cells.name());
        for (std::size_t row = 0; row < cells.size(); ++row) {
            if (!asides.contains(row)) {
                kept.push_back(cells[row], cells.is_numeric(row));
            }
        }
        cells = std::move(kept);
    }
    std::for_each(asides.rbegin(), asides.rend(), [&](const auto& aside) {
        table.lines.erase(table.lines.begin() + static_cast<std::ptrdiff_t>(aside.first));
    });
}

} // namespace cordon

#include "models/compartments/label_values.hpp"

#include <cordon/sdk/date.hpp>

#include <cmath>
#include <map>
#include <set>

namespace cordon::compartments {
namespace {

class LabelValueReader {
public:
    LabelValueReader(const TableSource& source, const std::string& name,
                     std::span<const std::string> groups, const Column* labels)
        : source_(source), table_(source.table), name_(name), groups_(groups),
          label_column_(labels) {}

    LabelValues read() {
        if (const Column* numbers = value_column()) {
            read_long(*numbers);
        } else {
            read_wide();
        }
        std::vector<double> values = by_label();
        return {std::move(labels_), std::move(values)};
    }

private:
    /// One number of the table.
    struct Cell {
        std::size_t label;
        std::size_t row;
        double value;
    };

    /// The column of this name; or the last, in a file of one or two columns with no header.
    const Column* value_column() const {
        const Column* const named = table_.find(name_);
        const std::vector<std::string>& headers = table_.headers();
        const bool is_bare =
            headers.size() <= 2 && headers.back() == "column" + std::to_string(headers.size());
        return named == nullptr && is_bare ? &table_.columns().back() : named;
    }

    /// In the order in which they first come, and without totals.
    std::vector<std::string> distinct_labels(const Column& column) const {
        std::vector<std::string> labels;
        std::set<std::string> seen;
        for (std::size_t row = 0; row < table_.rows(); ++row) {
            std::string label = LabelledTable::text(column, row);
            if (!is_margin(label, groups_) && seen.insert(label).second) {
                labels.push_back(std::move(label));
            }
        }
        return labels;
    }

    /// The column `group`, or else the one that says most about the groups. Null if there is none.
    const Column* find_labels(const Column& numbers) const {
        if (const Column* named = table_.find("group")) {
            return named;
        }
        const Column* best = nullptr;
        int best_rank = 0;
        for (const Column& column : table_.columns()) {
            // Other columns of numbers are values, though they may look like ages.
            const bool may_label = column.is_text() || &column == table_.columns().data() ||
                                   has_word(column.name, " age ages alter edad ");
            if (!may_label) {
                continue;
            }
            const std::vector<std::string> labels = distinct_labels(column);
            if (&column == &numbers && !match_groups(labels, groups_)) {
                continue;
            }
            const int rank = match_groups(labels, groups_)      ? 4
                             : !age_bands(labels).empty()       ? 3
                             : are_meaningless(labels, groups_) ? 1
                                                                : 2;
            if (rank > best_rank) {
                best = &column;
                best_rank = rank;
            }
        }
        return best;
    }

    void read_long(const Column& numbers) {
        label_column_ = label_column_ != nullptr ? label_column_ : find_labels(numbers);
        std::map<std::string, std::size_t> known;
        for (std::size_t row = 0; row < table_.rows(); ++row) {
            const std::string label = label_column_ != nullptr ? table_.label(*label_column_, row)
                                                               : std::to_string(row + 1);
            if (is_margin(label, groups_)) {
                source_.note("has a row " + quote(label) + ", which is left out as a total.");
                continue;
            }
            const auto [found, is_new] = known.try_emplace(label, labels_.size());
            if (is_new) {
                labels_.push_back(label);
            }
            cells_.push_back({found->second, row, table_.number(numbers, row, any_number)});
        }
        value_columns_.insert(&numbers);
    }

    void read_wide() {
        label_column_ = nullptr;
        for (const Column& column : table_.columns()) {
            if (find_label(column.name, groups_) || bands::parse(column.name)) {
                labels_.push_back(column.name);
                value_columns_.insert(&column);
            }
        }
        if (labels_.size() < std::min<std::size_t>(2, groups_.size())) {
            const bool by_sex = table_.find("M") != nullptr && table_.find("F") != nullptr;
            table_.refuse("has no column " + quote(name_),
                          "Its columns are: " + list_labels(table_.headers()) +
                              ". Choose one with {file: FILE, columns: {" + name_ +
                              ": HEADER}}, or add some up, as in columns: {" + name_ +
                              (by_sex ? ": M + F}." : ": men + women}.") +
                              " If the header is on another line, set \"header_row\".");
        }
        for (std::size_t row = 0; row < table_.rows(); ++row) {
            for (std::size_t label = 0; label < labels_.size(); ++label) {
                cells_.push_back(
                    {label, row, table_.number(table_.column(labels_[label]), row, any_number)});
            }
        }
    }

    /// The columns, such as a region or a year, that tell the rows of one label apart.
    std::vector<const Column*> key_columns(std::size_t label) const {
        std::vector<const Column*> keys;
        for (const Column& column : table_.columns()) {
            const bool may_be_key = column.type != ColumnType::number ||
                                    &column == table_.columns().data() || holds_times(column) ||
                                    has_word(column.name, " sex code id region ");
            if (!may_be_key || &column == label_column_ || value_columns_.contains(&column)) {
                continue;
            }
            std::set<std::string> seen;
            for (const Cell& cell : cells_) {
                if (cell.label == label && seen.size() < 2) {
                    seen.insert(LabelledTable::text(column, cell.row));
                }
            }
            if (seen.size() > 1) {
                keys.push_back(&column);
            }
        }
        return keys;
    }

    /// As a part of a `where` that picks this row.
    static std::string condition(const Column& key, std::size_t row) {
        return quote(key.name) + ": " +
               quote(key.type == ColumnType::date ? format_date(key.numbers[row])
                                                  : LabelledTable::text(key, row));
    }

    [[noreturn]] void refuse_repeats(const Cell& cell) const {
        const std::vector<const Column*> keys = key_columns(cell.label);
        std::string choice;
        for (const Column* key : keys) {
            choice += (choice.empty() ? "" : ", ") + condition(*key, cell.row);
        }
        const bool are_times = !keys.empty() && std::ranges::all_of(keys, [](const Column* key) {
            return holds_times(*key);
        });
        table_.refuse(
            label_column_ != nullptr
                ? "has two rows for " + quote(labels_[cell.label])
                : "has its labels across the top, and " + std::to_string(table_.rows()) + " rows",
            (keys.empty() ? "Keep one." : "Choose one, as with where: {" + choice + "}.") +
                (are_times ? ""
                           : " If they are parts of one population, add \"duplicates: sum\"."));
    }

    /// Drops the rows that `key` calls a total, and those that hold as much as all the others.
    void drop_totals(const Column& key) {
        std::map<std::string, double> sums;
        double all = 0;
        for (const Cell& cell : cells_) {
            sums[LabelledTable::text(key, cell.row)] += cell.value;
            all += cell.value;
        }
        // Published parts are rounded, so they miss their total by a little.
        constexpr double rounding = 1e-3;
        const bool is_chosen = source_.setting["where"][key.name].given();
        for (const auto& [text, sum] : sums) {
            const std::string rows = quote(text) + " in column " + quote(key.name);
            const double times = all / sum;
            const bool divides = sums.size() > 2 &&
                                 times < static_cast<double>(sums.size()) - 0.5 &&
                                 std::abs(times - std::round(times)) < rounding;
            if (!is_chosen && (is_total_label(text) || (divides && std::round(times) == 2))) {
                std::erase_if(cells_, [&, &name = text](const Cell& cell) {
                    return LabelledTable::text(key, cell.row) == name;
                });
                source_.warn("has " + rows +
                             ", which is taken for the total of the other rows and left " +
                             "out. To choose the rows yourself, list them under \"where\".");
                return;
            }
            // A country, its regions and their districts hold each person three times.
            if (!is_chosen && divides && std::round(times) >= 3 && std::round(times) <= 5) {
                source_.warn(
                    "has " + rows + ", which holds 1/" + to_text(std::round(times)) +
                    " of the sum. If it is a total of other rows, people are counted more than " +
                    "once: choose the rows with \"where\".");
            }
        }
    }

    /// One value for each label.
    std::vector<double> by_label() {
        if (cells_.size() > labels_.size() && source_.sums_rows()) {
            std::vector<std::string> names;
            for (const Column* key : key_columns(0)) {
                if (holds_times(*key) && !source_.setting["where"][key->name].given()) {
                    table_.refuse("has rows for several times in column " + quote(key->name) +
                                      ", whose sum would count the same people again",
                                  "Choose one, as with where: {" +
                                      condition(*key, cells_.back().row) +
                                      "}. To add them up all the same, list them there.");
                }
                drop_totals(*key);
                names.push_back(quote(key->name));
            }
            source_.note("has rows that were added up" +
                         (names.empty() ? "." : ", over " + list_labels(names) + '.'));
        }
        std::vector<double> values(labels_.size());
        std::vector<std::size_t> counts(labels_.size());
        for (const Cell& cell : cells_) {
            if (++counts[cell.label] > 1 && !source_.sums_rows()) {
                refuse_repeats(cell);
            }
            values[cell.label] += cell.value;
        }
        if (const auto [few, many] = std::ranges::minmax_element(counts);
            !counts.empty() && *few != *many) {
            source_.warn("has fewer rows for " +
                         quote(labels_[static_cast<std::size_t>(few - counts.begin())]) +
                         " than for " +
                         quote(labels_[static_cast<std::size_t>(many - counts.begin())]) +
                         ". Check that none is missing, or there twice.");
        }
        return values;
    }

    const TableSource& source_;
    const LabelledTable& table_;
    const std::string& name_;
    std::span<const std::string> groups_;
    const Column* label_column_; ///< Null if the labels are across the top, or absent.
    std::set<const Column*> value_columns_;
    std::vector<std::string> labels_; ///< Each once.
    std::vector<Cell> cells_;
};

} // namespace

LabelValues read_label_values(const TableSource& source, const std::string& name,
                              std::span<const std::string> groups, const Column* labels) {
    return LabelValueReader(source, name, groups, labels).read();
}

} // namespace cordon::compartments

#include "models/compartments/group_values.hpp"

#include "common/group_labels.hpp"
#include "models/compartments/dimensions.hpp"
#include "models/compartments/group_bands.hpp"

#include <cordon/sdk/date.hpp>

#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace cordon::compartments {
namespace {

bool has_word(std::string_view name, std::string_view words) {
    return bands::Tokens(name).take(words);
}

double total_of(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

class GroupValueReader {
public:
    GroupValueReader(const Setup& setup, const Value& setting, const LabelledTable& table,
                     const std::string& name, std::span<const std::string> groups,
                     const Column* labels)
        : setup_(setup), setting_(setting), name_(name), groups_(groups), table_(table),
          sums_rows_(setting["duplicates"].given() && setting["duplicates"].text() == "sum"),
          label_column_(labels) {}

    std::vector<double> read() {
        if (const Column* numbers = value_column()) {
            read_long(*numbers);
        } else {
            read_wide();
        }
        std::vector<double> values = by_label();
        if (const auto groups = match_groups(labels_, groups_)) {
            return place(values, *groups);
        }
        if (labels_.size() == groups_.size() && are_meaningless(labels_, groups_)) {
            note("has no labels that name the groups, so its values go by their order: " +
                 list_labels(groups_) + '.');
            return values;
        }
        return add_bands(values);
    }

private:
    /// One number of the table.
    struct Cell {
        std::size_t label;
        std::size_t row;
        double value;
    };

    std::string subject() const { return "the table " + quote(setting_.path()) + ' '; }
    void note(const std::string& text) const { setup_.note(subject() + text); }
    void warn(const std::string& text) const { setup_.warn(subject() + text); }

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
                note("has a row " + quote(label) + ", which is left out as a total.");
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
        const bool is_chosen = setting_["where"][key.name].given();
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
                warn("has " + rows + ", which is taken for the total of the other rows and left " +
                     "out. To choose the rows yourself, list them under \"where\".");
                return;
            }
            // A country, its regions and their districts hold each person three times.
            if (!is_chosen && divides && std::round(times) >= 3 && std::round(times) <= 5) {
                warn("has " + rows + ", which holds 1/" + to_text(std::round(times)) +
                     " of the sum. If it is a total of other rows, people are counted more than " +
                     "once: choose the rows with \"where\".");
            }
        }
    }

    /// One value for each label.
    std::vector<double> by_label() {
        if (cells_.size() > labels_.size() && sums_rows_) {
            std::vector<std::string> names;
            for (const Column* key : key_columns(0)) {
                if (holds_times(*key) && !setting_["where"][key->name].given()) {
                    table_.refuse("has rows for several times in column " + quote(key->name) +
                                      ", whose sum would count the same people again",
                                  "Choose one, as with where: {" +
                                      condition(*key, cells_.back().row) +
                                      "}. To add them up all the same, list them there.");
                }
                drop_totals(*key);
                names.push_back(quote(key->name));
            }
            note("has rows that were added up" +
                 (names.empty() ? "." : ", over " + list_labels(names) + '.'));
        }
        std::vector<double> values(labels_.size());
        std::vector<std::size_t> counts(labels_.size());
        for (const Cell& cell : cells_) {
            if (++counts[cell.label] > 1 && !sums_rows_) {
                refuse_repeats(cell);
            }
            values[cell.label] += cell.value;
        }
        if (const auto [few, many] = std::ranges::minmax_element(counts);
            !counts.empty() && *few != *many) {
            warn("has fewer rows for " +
                 quote(labels_[static_cast<std::size_t>(few - counts.begin())]) + " than for " +
                 quote(labels_[static_cast<std::size_t>(many - counts.begin())]) +
                 ". Check that none is missing, or there twice.");
        }
        return values;
    }

    std::vector<double> place(std::span<const double> values,
                              std::span<const std::size_t> groups) const {
        std::vector<double> placed(groups_.size(), missing);
        for (std::size_t label = 0; label < values.size(); ++label) {
            if (!std::isnan(std::exchange(placed[groups[label]], values[label]))) {
                table_.refuse("has two rows for " + quote(groups_[groups[label]]), "Keep one.");
            }
        }
        for (std::size_t group = 0; group < placed.size(); ++group) {
            if (std::isnan(placed[group])) {
                table_.refuse("has no row for " + quote(groups_[group]), "Give each group a row.");
            }
        }
        warn_of_thousands(values);
        return placed;
    }

    /// Whether the names, of the value and of its column, say that it counts people.
    bool counts_people(std::span<const double> values) const {
        const Value header = setting_["columns"][name_];
        const std::string names = name_ + ' ' + (header.given() ? header.text() : "");
        // Shares of the whole population add up as people do. Shares of each band do not.
        if (std::ranges::max(values) <= 1 && std::ranges::any_of(values, is_fractional)) {
            return std::abs(total_of(values) - 1) < 0.01 && has_word(names, people_words);
        }
        if (has_word(names, " rate ratio share per percent pct % / proportion prop fraction mean"
                            " prevalence incidence risk coverage density contacts ")) {
            return false;
        }
        return has_word(names, people_words) ||
               (setting_.path().starts_with("initial.") &&
                (std::ranges::none_of(values, is_fractional) || std::ranges::max(values) > 100));
    }

    static bool is_fractional(double value) { return std::abs(value - std::round(value)) > 1e-5; }

    void warn_of_thousands(std::span<const double> values) const {
        // No country's population in thousands comes to this.
        constexpr double surely_people = 1e7;
        if (counts_people(values) && std::ranges::max(values) > 1 &&
            total_of(values) < surely_people && std::ranges::any_of(values, is_fractional) &&
            !has_word(name_, " thousands millions ")) {
            warn("holds fractions of people, " + to_text(std::round(total_of(values))) +
                 " in all. If it is in thousands, read it into a parameter called " +
                 "\"thousands\", and write " + name_ + ": 1000 * thousands.");
        }
    }

    [[noreturn]] void refuse_labels(bool are_ages) const {
        const auto stranger = std::ranges::find_if(labels_, [&](const std::string& label) {
            return !find_label(label, groups_) && (are_ages || !bands::parse(label));
        });
        if (are_meaningless(labels_, groups_)) {
            table_.refuse(
                "has " + std::to_string(labels_.size()) + " values for " +
                    std::to_string(groups_.size()) + " groups, and no labels but numbers",
                "Give each group one value, or label the values with their ages, as 0-4.");
        }
        table_.refuse("has the label " + quote(stranger != labels_.end() ? *stranger : labels_[0]) +
                          ", which is none of the groups",
                      "They are: " + list_labels(groups_) +
                          (are_ages ? ". For bands of ages to add up into them, name them by their "
                                      "ages too, as in groups: [0-19, 20-64, 65+]."
                                    : "."));
    }

    std::vector<double> add_bands(std::span<const double> values) const {
        const std::vector<AgeBand> ages = age_bands(labels_);
        const std::vector<AgeBand> group_ages = age_bands(groups_);
        if (ages.empty() || group_ages.empty()) {
            refuse_labels(!ages.empty());
        }
        std::vector<double> sums;
        std::vector<std::string> added;
        std::vector<std::string> unused = labels_;
        for (const std::vector<std::size_t>& members : bands_of_groups(table_, labels_, groups_)) {
            const std::string& group = groups_[sums.size()];
            if (members.size() > 1 && !sums_rows_ && !counts_people(values)) {
                table_.refuse("has several bands for the group " + quote(group) + ", and " +
                                  quote(name_) +
                                  " may be a rate or a share, which cannot be added up",
                              "Give one value for each group. If these are numbers of people, add "
                              "\"duplicates: sum\".");
            }
            if (members.size() > 1) {
                added.push_back(quote(labels_[members.front()]) + " to " +
                                quote(labels_[members.back()]) + " into " + quote(group));
            }
            constexpr double few_are_older = 100;
            const double end = ages[members.back()].to;
            if (end < std::min(group_ages[sums.size()].to, few_are_older)) {
                warn("has nobody aged " + to_text(end) + " or more for the group " + quote(group) +
                     '.');
            }
            sums.push_back(0);
            for (const std::size_t label : members) {
                sums.back() += values[label];
                if (std::erase(unused, labels_[label]) == 0) {
                    table_.refuse("has the band " + quote(labels_[label]) +
                                      ", which is in two groups",
                                  "Let the groups' ages not overlap.");
                }
            }
        }
        if (!added.empty()) {
            note("has bands that were added up: " + list_labels(added) + '.');
        }
        if (!unused.empty()) {
            warn("has bands that are in no group, and are left out: " + list_labels(unused) + '.');
        }
        warn_of_thousands(values);
        return sums;
    }

    static constexpr std::string_view people_words =
        " n pop population populations size sizes people persons residents inhabitants count counts"
        " thousands millions ";

    const Setup& setup_;
    const Value& setting_;
    const std::string& name_;
    std::span<const std::string> groups_;
    const LabelledTable& table_;
    bool sums_rows_;
    const Column* label_column_; ///< Null if the labels are across the top, or absent.
    std::set<const Column*> value_columns_;
    std::vector<std::string> labels_; ///< Each once.
    std::vector<Cell> cells_;
};

} // namespace

bool holds_times(const Column& column) {
    const auto is_year = [](double year) {
        return year >= 1900 && year <= 2100 && year == std::round(year);
    };
    return column.type == ColumnType::date ||
           has_word(column.name,
                    " year yr date time period quarter month jahr année annee año anno ") ||
           (!column.is_text() && std::ranges::all_of(column.numbers, is_year));
}

std::vector<double> read_group_values(const Setup& setup, const Value& setting,
                                      const LabelledTable& table, const std::string& name,
                                      std::span<const std::string> groups, const Column* labels) {
    return GroupValueReader(setup, setting, table, name, groups, labels).read();
}

} // namespace cordon::compartments

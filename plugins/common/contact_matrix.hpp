// Contacts between groups. Entry (i, j) is the number of contacts a day that ONE person of group i
// has with people of group j, so row i is the group that gets infected.
//
// A table is either
//   long:   columns `group` (i), `contact_group` (j) and one of numbers; or
//   square: a column of labels (i), and a column headed by each group (j).
// Labels decide. Where they are absent or only count (V1, V2), the order of the groups does.
// In a scenario a matrix may also be {young: {young: 12, old: 2}, old: {...}}, or rows of numbers.
#pragma once

#include "common/group_labels.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// Both groups count the same contacts, so N_i C_ij should be N_j C_ji. Notes the worst pair if
/// they are over 5% apart, which is more than rounding and is how a transposed matrix shows.
class Reciprocity {
public:
    explicit Reciprocity(std::span<const double> populations) : populations_(populations) {}

    void compare(std::size_t i, std::size_t j, double i_with_j, double j_with_i) {
        const double there = populations_[i] * i_with_j;
        const double back = populations_[j] * j_with_i;
        if (there - back > worst_ * there && populations_[j] > 0) {
            worst_ = (there - back) / there;
            fewer_ = {j, i};
        }
    }

    void note(const Setup& setup, const std::string& path,
              std::span<const std::string> groups) const {
        if (worst_ > tolerated) {
            setup.note("the contacts in \"" + path + "\" are not reciprocal: in all, those of \"" +
                       groups[fewer_.first] + "\" with \"" + groups[fewer_.second] + "\" are " +
                       to_text(std::round(100 * worst_)) +
                       "% fewer than the reverse. They are used as given, a row being the daily "
                       "contacts of one person of that group; check that the matrix is not "
                       "transposed.");
        }
    }

private:
    static constexpr double tolerated = 0.05;

    std::span<const double> populations_;
    double worst_ = tolerated;
    std::pair<std::size_t, std::size_t> fewer_;
};

class ContactMatrix {
public:
    /// `read` is the setting's table, if the caller has it already.
    ContactMatrix(const Setup& setup, const Value& setting, std::vector<std::string> groups,
                  const LabelledTable* read = nullptr)
        : setting_(setting), groups_(std::move(groups)) {
        if (size() * size() > limits::cells.value()) {
            setting.refuse("the contact matrix is over " + limits::cells.describe(),
                           limits::cells.remedy("Merge some groups."));
        }
        contacts_.assign(size() * size(), missing);
        if (is_map_of_maps(setting)) {
            read_maps();
        } else {
            std::optional<LabelledTable> own;
            const LabelledTable& table = read != nullptr ? *read : own.emplace(setup, setting);
            table.find("contact_group") != nullptr ? read_long(table) : read_square(setup, table);
        }
        for (std::size_t cell = 0; cell < contacts_.size(); ++cell) {
            if (std::isnan(contacts_[cell])) {
                setting.refuse("the contacts of " + pair(cell / size(), cell % size()) +
                                   " are not given",
                               "Give every pair of groups, with 0 where they never meet.");
            }
        }
    }

    static bool is_map_of_maps(const Value& setting) {
        return setting.is_map() && !setting.items().empty() &&
               std::ranges::all_of(setting.items(), &Value::is_map);
    }

    std::size_t size() const { return groups_.size(); }
    double operator()(std::size_t i, std::size_t j) const { return contacts_[i * size() + j]; }

    void note_unless_reciprocal(const Setup& setup, std::span<const double> populations) const {
        Reciprocity check(populations);
        for (std::size_t cell = 0; cell < contacts_.size(); ++cell) {
            const std::size_t i = cell / size();
            check.compare(i, cell % size(), contacts_[cell], (*this)(cell % size(), i));
        }
        check.note(setup, setting_.path(), groups_);
    }

private:
    std::string pair(std::size_t i, std::size_t j) const {
        return '"' + groups_[i] + "\" with \"" + groups_[j] + '"';
    }

    void put(std::size_t i, std::size_t j, double contacts) {
        if (!std::isnan(std::exchange(contacts_[i * size() + j], contacts))) {
            setting_.refuse("the contacts of " + pair(i, j) + " are given twice", "Keep one.");
        }
    }

    void read_maps() {
        for (const Value& row : setting_.items()) {
            for (const Value& cell : row.items()) {
                if (cell.number() < 0) {
                    cell.refuse("a number of contacts cannot be negative");
                }
                put(key_among(row, groups_, "groups"), key_among(cell, groups_, "groups"),
                    cell.number());
            }
        }
    }

    void read_long(const LabelledTable& table) {
        const Column& person = table.column("group");
        const Column& contact = table.column("contact_group");
        if (table.columns().size() != 3) {
            table.refuse("must have three columns: group, contact_group and the contacts a day",
                         "Its columns are: " + list_labels(table.headers()));
        }
        const Column& contacts = *std::ranges::find_if(table.columns(), [&](const Column& other) {
            return &other != &person && &other != &contact;
        });
        for (std::size_t row = 0; row < table.rows(); ++row) {
            put(table.choice(person, row, groups_, "groups"),
                table.choice(contact, row, groups_, "groups"),
                table.number(contacts, row, non_negative));
        }
    }

    /// The groups of a square table's rows, or of its columns. None if their labels say nothing.
    using Order = std::optional<std::vector<std::size_t>>;

    Order order_of(const LabelledTable& table, std::span<const std::string> labels,
                   const std::string& what) const {
        if (Order groups = match_groups(labels, groups_)) {
            return groups;
        }
        if (!are_meaningless(labels, groups_)) {
            std::vector<std::string> others(labels.begin(), labels.end());
            std::erase_if(others, [&](const auto& name) { return find_label(name, groups_); });
            table.refuse("has " + what + " that are no groups: " + list_labels(others),
                         "Give it one column of labels and a column for each group (" +
                             list_labels(groups_) +
                             "), or the columns group, contact_group and contacts_per_day.");
        }
        return std::nullopt;
    }

    /// Takes the column that labels the rows out of `columns`, and any that only numbers them.
    const Column* take_labels(const LabelledTable& table,
                              std::vector<const Column*>& columns) const {
        const auto is_other = [&](const Column* column) {
            return !find_label(column->name, groups_);
        };
        // Words after the numbers are remarks.
        while (columns.size() > size() + 1 && columns.back()->is_text() &&
               is_other(columns.back())) {
            columns.pop_back();
        }
        const Column* labels = nullptr;
        if (std::ranges::count_if(columns, is_other) == 1 && columns.size() > 1) {
            labels = *std::ranges::find_if(columns, is_other);
            std::erase(columns, labels);
        }
        while (columns.size() > 1 && is_other(columns[0]) &&
               (columns[0]->is_text() || columns.size() > std::max(size(), table.rows()))) {
            if (labels != nullptr && !are_serial_labels(labels_in(table, *labels))) {
                break;
            }
            labels = columns[0];
            columns.erase(columns.begin());
        }
        return labels;
    }

    static std::vector<std::string> labels_in(const LabelledTable& table, const Column& column) {
        std::vector<std::string> labels(table.rows());
        for (std::size_t row = 0; row < labels.size(); ++row) {
            labels[row] = table.label(column, row);
        }
        return labels;
    }

    void read_square(const Setup& setup, const LabelledTable& table) {
        const std::string subject = "the table \"" + setting_.path() + "\" ";
        const auto is_total = [&](const std::string& label, const char* what) {
            if (is_margin(label, groups_)) {
                setup.note(subject + "has a " + what + " \"" + label + "\", which is left out.");
            }
            return is_margin(label, groups_);
        };
        std::vector<const Column*> columns;
        for (const Column& column : table.columns()) {
            if (!is_total(column.name, "column")) {
                columns.push_back(&column);
            }
        }
        const Column* const label_column = take_labels(table, columns);
        // In {young: [9, 3], old: [2, 5]}, each list could as well be a row as a column.
        if (label_column == nullptr && setting_.is_map() &&
            std::ranges::all_of(setting_.items(), &Value::is_list)) {
            table.refuse(
                "has no column that names each row's group",
                "Write a list of rows, as in [[9, 3], [2, 5]]. A row is the daily contacts "
                "of one person of that group.");
        }
        std::vector<std::size_t> rows;
        std::vector<std::string> labels;
        for (std::size_t row = 0; row < table.rows(); ++row) {
            std::string label = label_column != nullptr ? table.label(*label_column, row)
                                                        : "V" + std::to_string(row);
            if (!is_total(label, "row")) {
                rows.push_back(row);
                labels.push_back(std::move(label));
            }
        }
        std::vector<std::string> headers(columns.size());
        std::ranges::transform(columns, headers.begin(), &Column::name);
        Order across = order_of(table, headers, "columns");
        Order down = label_column != nullptr ? order_of(table, labels, "rows") : std::nullopt;
        if (!across || !down) {
            check_square(table, rows.size(), columns.size());
            if (!setting_.is_list()) {
                setup.note(
                    subject +
                    (across ? "has no labels for its rows, which go by the order of its columns."
                     : down ? "has no labels for its columns, which go by the order of its rows."
                            : "has no labels that name the groups, so its rows and columns go by "
                              "their order: " +
                                  list_labels(groups_) + '.'));
            }
            std::vector<std::size_t> order(size());
            std::iota(order.begin(), order.end(), std::size_t{0});
            across = down = across.value_or(down.value_or(order));
        }
        for (std::size_t j = 0; j < columns.size(); ++j) {
            for (std::size_t i = 0; i < rows.size(); ++i) {
                put((*down)[i], (*across)[j], table.number(*columns[j], rows[i], non_negative));
            }
        }
    }

    void check_square(const LabelledTable& table, std::size_t rows, std::size_t columns) const {
        if (rows != size() || columns != size()) {
            table.refuse("has " + std::to_string(rows) + " rows and " + std::to_string(columns) +
                             " columns of numbers, for " + std::to_string(size()) + " groups",
                         "It must have a row for each of the groups, and a column. A matrix is "
                         "never merged into fewer groups.");
        }
    }

    Value setting_;
    std::vector<std::string> groups_;
    std::vector<double> contacts_;
};

} // namespace cordon

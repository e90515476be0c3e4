// Contacts between groups. Entry (i, j) is the number of contacts a day that ONE person of group i
// has with people of group j, so row i is the group that gets infected.
//
// Labels decide, never order. A table is either
//   long:   columns `group` (i), `contact_group` (j) and one of numbers; or
//   square: a column of labels (i), and a column headed by each group (j).
// In a scenario it may also be {young: {young: 12, old: 2}, old: {...}}, or bare rows of numbers
// in the order of the groups.
#pragma once

#include "common/labelled_table.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon {

class ContactMatrix {
public:
    ContactMatrix(const Setup& setup, const Value& setting, std::vector<std::string> groups)
        : setting_(setting), groups_(std::move(groups)) {
        if (size() * size() > limits::cells.value()) {
            setting.refuse("the contact matrix is over " + limits::cells.describe(),
                           limits::cells.remedy("Merge some groups."));
        }
        contacts_.assign(size() * size(), missing);
        if (setting.is_map() && !setting.items().empty() &&
            std::ranges::all_of(setting.items(), &Value::is_map)) {
            read_maps();
        } else if (const LabelledTable table(setup, setting); table.find("contact_group")) {
            read_long(table);
        } else if (table.headers().size() == size() && table.headers()[0] == "column1") {
            read_bare(table);
        } else {
            read_square(table);
        }
        for (std::size_t cell = 0; cell < contacts_.size(); ++cell) {
            if (std::isnan(contacts_[cell])) {
                setting.refuse("the contacts of " + pair(cell / size(), cell % size()) +
                                   " are not given",
                               "Give every pair of groups, with 0 where they never meet.");
            }
        }
    }

    std::size_t size() const { return groups_.size(); }
    double operator()(std::size_t i, std::size_t j) const { return contacts_[i * size() + j]; }

    /// A contact takes two, so N_i C_ij should be N_j C_ji. Notes the worst pair if they are over
    /// 5% apart, which is also how a transposed matrix shows.
    void note_unless_reciprocal(const Setup& setup, std::span<const double> populations) const {
        double worst = 0.05;
        std::string example;
        for (std::size_t i = 0; i < size(); ++i) {
            for (std::size_t j = 0; j < size(); ++j) {
                const double there = populations[i] * (*this)(i, j);
                const double back = populations[j] * (*this)(j, i);
                if (there - back > worst * there && populations[j] > 0) {
                    worst = (there - back) / there;
                    example = "in all, those of " + pair(j, i) + " are " +
                              to_text(std::round(100 * worst)) + "% fewer than the reverse";
                }
            }
        }
        if (!example.empty()) {
            setup.note("the contacts in \"" + setting_.path() + "\" are not reciprocal: " +
                       example + ". They are used as given, a row being the daily contacts of " +
                       "one person of that group; check that the matrix is not transposed.");
        }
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

    void read_bare(const LabelledTable& table) {
        if (table.rows() != size()) {
            table.refuse("must have a row for each of the " + std::to_string(size()) + " groups");
        }
        for (std::size_t cell = 0; cell < contacts_.size(); ++cell) {
            contacts_[cell] =
                table.number(table.columns()[cell % size()], cell / size(), non_negative);
        }
    }

    void read_square(const LabelledTable& table) {
        std::vector<std::string> others = table.headers();
        std::erase_if(others, [&](const auto& name) { return find_label(name, groups_); });
        if (others.size() != 1) {
            table.refuse(others.empty() ? "has no column that names each row's group"
                                        : "has columns that are no groups: " + list_labels(others),
                         "Give it one column of labels and a column for each group (" +
                             list_labels(groups_) +
                             "), or the columns group, contact_group and contacts_per_day.");
        }
        const Column& labels = table.column(others[0]);
        for (const Column& column : table.columns()) {
            const auto contact = find_label(column.name, groups_);
            for (std::size_t row = 0; contact && row < table.rows(); ++row) {
                put(table.choice(labels, row, groups_, "groups"), *contact,
                    table.number(column, row, non_negative));
            }
        }
    }

    Value setting_;
    std::vector<std::string> groups_;
    std::vector<double> contacts_;
};

} // namespace cordon

// The many values that one line of `vary` makes, taken together.
#pragma once

#include "report/plot/columns.hpp"
#include "study/result.hpp"

namespace cordon::report {

struct ValueList {
    std::string pattern; ///< As "policy.levels.*".
    Columns items;

    /// What stands for the `*` in an item's path.
    std::string label_of(const Column& item) const;
};

/// The lists among a table's optimised values that are too long to show value by value.
std::vector<ValueList> value_lists(const Result& result, const Table& table);

/// The names of the other optimised values.
std::vector<std::string> single_values(const Result& result, const Table& table);

/// A list's values in one row of the results, without those that the row lacks.
struct ListValues {
    ListValues(const Result& result, const Table& table, const ValueList& list, std::size_t row);

    std::vector<std::string> labels;
    std::vector<double> values;
    /// On which they take effect, in order, if they are the levels of a curve. Otherwise none.
    std::vector<double> days;
    Calendar calendar;

    bool is_curve() const { return days.size() > most_listed_values; }
    /// As "day 14", or its date.
    std::string day(std::size_t item) const;
    /// A curve by its phases, as "0 until day 12, rising to 0.36 by day 14". Other values from the
    /// highest down, with the labels that share each.
    std::string in_words() const;
};

/// For each binding constraint of a study with one answer, a sentence on what easing it would gain.
std::vector<std::string> price_sentences(const Result& result);

} // namespace cordon::report

// Recognises a row that is the total of other rows, or overlaps them, so that nobody is counted
// twice.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon::data {

/// Whether a cell says "Total", "All" or the like, and nothing else.
bool is_total_word(std::string_view cell);

/// One of the numbers that are added up: say, one age group's cases on one day.
struct Addend {
    std::size_t sum;   ///< Which sum it goes into: the day.
    std::size_t label; ///< The age group, as an index.
    double value;
};

struct TotalRow {
    std::size_t label;
    bool is_sure; ///< By its name, or by exact sums. Otherwise it is only close to the sum.
};

/// The label whose values are, in most sums, those of all the other labels together.
std::optional<TotalRow> find_total_row(std::span<const Addend> addends,
                                       std::span<const std::string> labels);

/// Labels whose ages overlap, as 60+ and 80+ do.
struct AgeOverlap {
    std::vector<std::pair<std::size_t, std::size_t>> pairs; ///< As indices.
    /// The labels that hold everybody once; none if two bands overlap only in part.
    std::vector<std::string> disjoint;
};

AgeOverlap find_age_overlap(std::span<const std::string> labels);

} // namespace cordon::data

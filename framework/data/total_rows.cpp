#include "data/total_rows.hpp"

#include "core/text.hpp"
#include "core/word_list.hpp"
#include "data/gazetteer.hpp"
#include "methods/age_bands.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <vector>

namespace cordon::data {
namespace {

/// Looser than `is_total_word`, since the numbers must then bear it out.
bool may_name_total(std::string_view label) {
    const std::string folded = fold_name(label);
    return is_total_word(label) || folded.starts_with("total") || folded.ends_with("total") ||
           is_one_of(folded, "alle allages both bothsexes sum 00+ 0+ national world riket");
}

} // namespace

bool is_total_word(std::string_view cell) {
    return is_one_of(fold_name(cell), "total totals totale totalt totaal all overall gesamt "
                                      "insgesamt ensemble tous toutes todos todas");
}

std::optional<TotalRow> find_total_row(std::span<const Addend> addends,
                                       std::span<const std::string> labels) {
    struct Sum {
        double value = 0;
        double largest = 0;
        std::size_t positives = 0;
    };
    std::unordered_map<std::size_t, Sum> sums;
    for (const Addend& addend : addends) {
        if (addend.value > 0) {
            Sum& sum = sums[addend.sum];
            sum = {sum.value + addend.value, std::max(sum.largest, addend.value),
                   sum.positives + 1};
        }
    }
    struct Score {
        bool is_named;
        std::size_t trials = 0;
        std::size_t close = 0;
        std::size_t exact = 0;
    };
    std::vector<Score> scores;
    scores.reserve(labels.size());
    for (const std::string& label : labels) {
        scores.push_back({may_name_total(label)});
    }
    for (const Addend& addend : addends) {
        Score& score = scores[addend.label];
        const Sum& sum = sums[addend.sum];
        // Two equal numbers prove nothing, unless one is called the total.
        if (!(addend.value >= 0) || sum.positives < (score.is_named ? 2U : 3U)) {
            continue;
        }
        const double others = sum.value - addend.value;
        // A published total is rounded, and may hold a few cases of unknown age or place.
        const bool is_close = addend.value >= 0.98 * others && addend.value <= 1.05 * others;
        ++score.trials;
        score.close += is_close || (score.is_named && addend.value == sum.largest) ? 1 : 0;
        score.exact += addend.value == others ? 1 : 0;
    }
    for (std::size_t label = 0; label < scores.size(); ++label) {
        // Four sums in five, which allows for revisions that reach only some rows.
        if (const Score& score = scores[label];
            score.close > 0 && 5 * score.close >= 4 * score.trials) {
            return TotalRow{label,
                            score.is_named || (score.exact > 2 && 2 * score.exact > score.trials)};
        }
    }
    return std::nullopt;
}

AgeOverlap find_age_overlap(std::span<const std::string> labels) {
    AgeOverlap overlap;
    std::vector<std::string> ages;
    std::vector<std::size_t> index_of;
    for (std::size_t index = 0; index < labels.size(); ++index) {
        // A bare number may be any code, and "unknown" overlaps nothing.
        if (const auto band = bands::parse(labels[index]); band && !std::isnan(band->to)) {
            ages.push_back(labels[index]);
            index_of.push_back(index);
        }
    }
    const std::vector<AgeBand> found = age_bands(ages);
    std::vector<std::size_t> order(found.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::sort(order, {},
                      [&](std::size_t at) { return std::pair{found[at].from, -found[at].to}; });
    std::vector<bool> is_inside(labels.size());
    bool are_nested = true;
    for (std::size_t rank = 1, outer = 0; rank < order.size(); ++rank) {
        const AgeBand& wide = found[order[outer]];
        const AgeBand& band = found[order[rank]];
        if (band.from < wide.to) {
            overlap.pairs.emplace_back(index_of[order[outer]], index_of[order[rank]]);
            is_inside[index_of[order[rank]]] = true;
            are_nested = are_nested && band.to <= wide.to;
        }
        outer = band.to > wide.to ? rank : outer;
    }
    for (std::size_t index = 0; are_nested && index < labels.size(); ++index) {
        if (!is_inside[index] && !is_total_label(labels[index])) {
            overlap.disjoint.push_back(labels[index]);
        }
    }
    return overlap;
}

} // namespace cordon::data

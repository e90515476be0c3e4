#include "study/stages/calibrate/report_delay.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/distribution.hpp"
#include "scenario/fitted_series.hpp"
#include "search/fit/delay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {

ReportDelay::ReportDelay(Node law, std::size_t days) : law_(std::move(law)), days_(days) {
    if (law_.items.size() != 1) {
        law_.refuse("a delay needs the name of its distribution",
                    "Write it as in: delay: {gamma: {mean: 5, sd: 3}}");
    }
    for (const Node* formula : formulas_in(law_)) {
        formulas_.emplace_back(formula->text, formula->where);
    }
    if (formulas_.empty()) {
        latest_ = std::make_shared<const std::vector<double>>(compute({}));
    }
}

std::vector<double> ReportDelay::compute(std::span<const double> numbers) const {
    // A normal law may have this much of itself below 0, which is then cut off.
    constexpr double most_negative = 0.025;
    Node law = law_;
    std::size_t next = 0;
    for (Node* formula : formulas_in(law)) {
        formula->text = to_text(numbers[next++]);
    }
    const Distribution distribution(law, Calendar{});
    const std::vector<double>& choices = distribution.choices();
    if (choices.empty() ? distribution.law().below(0) > most_negative
                        : std::ranges::min(choices) < 0) {
        law.refuse("a delay cannot be negative, but much of this distribution is",
                   "Take one that starts at 0, as in: {gamma: {mean: 5, sd: 3}}");
    }
    std::vector<double> weights =
        choices.empty() ? search::delay_weights(distribution.law(), days_)
                        : search::delay_weights(choices, distribution.chances(), days_);
    if (weights.empty()) {
        law.refuse("this distribution is too extreme to compute",
                   "Check its numbers and their order, or write it as {mean: ..., sd: ...}.");
    }
    return weights;
}

ReportDelay::Weights ReportDelay::weights(std::span<const double> numbers) const {
    if (formulas_.empty()) {
        return latest_;
    }
    if (!std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); })) {
        return nullptr;
    }
    {
        const std::scoped_lock lock(mutex_);
        if (std::ranges::equal(numbers, latest_numbers_)) {
            return latest_;
        }
    }
    Weights made;
    try {
        made = std::make_shared<const std::vector<double>>(compute(numbers));
    } catch (const InputError&) {
        return nullptr; // Only this run fails.
    }
    const std::scoped_lock lock(mutex_);
    latest_numbers_.assign(numbers.begin(), numbers.end());
    return latest_ = made;
}

void ReportDelay::describe(const std::string& series, Notes& notes) const {
    if (!formulas_.empty()) {
        return;
    }
    const Distribution distribution(law_, Calendar{});
    const auto at = [&](double level) {
        return format_number(std::max(0.0, distribution.at(level)), 3);
    };
    const bool outlasts = distribution.at(0.95) > static_cast<double>(days_);
    notes.add(
        {outlasts ? Severity::warning : Severity::note,
         fmt::format(
             "The delay of {} has a median of {} days, and 90% of it lies between {} and {}.{}",
             in_quotes(series), at(0.5), at(0.05), at(0.95),
             outlasts ? " That is longer than the data. If its numbers are a mean and an sd, write "
                        "{mean: ..., sd: ...}."
                      : "")});
}

} // namespace cordon

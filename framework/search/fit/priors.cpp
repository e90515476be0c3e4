#include "search/fit/priors.hpp"

#include <cordon/sdk/error.hpp>

#include <numbers>

namespace cordon::search {
namespace {

double on_scale(const Range& range, double value) { return range.log ? std::log(value) : value; }

double mass_between(const Law& law, double min, double max) {
    if (law.kind != Law::Kind::normal) {
        return law.below(max) - law.below(min);
    }
    // Each step of a random walk comes here in every run, and this is several times faster.
    const double mean = law.parameters[0];
    const double unit = law.parameters[1] * std::numbers::sqrt2;
    return (std::erf((max - mean) / unit) - std::erf((min - mean) / unit)) / 2;
}

} // namespace

Priors::Priors(std::vector<Range> ranges, std::vector<Prior> priors, LawNumbers numbers)
    : ranges_(std::move(ranges)), priors_(std::move(priors)), numbers_(std::move(numbers)),
      log_masses_(ranges_.size(), missing) {
    for (std::size_t i = 0; i < ranges_.size(); ++i) {
        Prior& prior = priors_[i];
        if (!ranges_[i].is_free()) {
            prior = {};
        } else if (prior.law && !prior.previous && !prior.law_at) {
            log_masses_[i] = std::log(mass_between(*prior.law, ranges_[i].min, ranges_[i].max));
        }
    }
    order_ = in_order(priors_);
}

std::vector<std::size_t> Priors::in_order(std::span<const Prior> priors) {
    std::vector<std::size_t> order;
    std::vector<bool> placed(priors.size());
    const auto is_placed = [&](std::size_t index) -> bool { return placed[index]; };
    for (bool grew = true; grew;) {
        grew = false;
        for (std::size_t i = 0; i < priors.size(); ++i) {
            const Prior& prior = priors[i];
            if (!placed[i] && (!prior.previous || placed[*prior.previous]) &&
                std::ranges::all_of(prior.reads, is_placed)) {
                order.push_back(i);
                placed[i] = grew = true;
            }
        }
    }
    return order;
}

bool Priors::is_flat() const {
    return std::ranges::none_of(priors_, [](const Prior& prior) { return prior.law.has_value(); });
}

Priors::Term Priors::term(std::size_t index, std::span<const double> values,
                          std::span<const double> numbers) const {
    const Prior& prior = priors_[index];
    const Range& range = ranges_[index];
    Law law = prior.law_at ? prior.law_at(numbers) : prior.law.value_or(Law{});
    if (!prior.previous) {
        return {law, range.min, range.max, values[index]};
    }
    law.parameters[0] = on_scale(range, values[*prior.previous]);
    return {law, on_scale(range, range.min), on_scale(range, range.max),
            on_scale(range, values[index])};
}

double Priors::log_density(std::span<const double> values, std::span<const double> numbers) const {
    double sum = 0;
    for (std::size_t i = 0; i < priors_.size(); ++i) {
        if (has_law(i)) {
            const auto [law, min, max, value] = term(i, values, numbers);
            sum += law.log_density(value) - (std::isnan(log_masses_[i])
                                                 ? std::log(mass_between(law, min, max))
                                                 : log_masses_[i]);
        }
    }
    return std::isfinite(sum) ? sum : -infinity;
}

double Priors::log_share_density(std::span<const double> values,
                                 std::span<const double> numbers) const {
    double sum = log_density(values, numbers);
    for (std::size_t i = 0; i < priors_.size(); ++i) {
        if (has_law(i)) {
            const Range& range = ranges_[i];
            sum += std::log(range.stretch(priors_[i].previous ? 1 : values[i]));
        }
    }
    return sum;
}

void Priors::add_slopes(std::span<const double> values, std::span<double> score,
                        std::span<double> information) const {
    const std::size_t size = priors_.size();
    for (std::size_t i = 0; i < size; ++i) {
        if (!has_law(i)) {
            continue;
        }
        const std::optional<std::size_t> previous = priors_[i].previous;
        const auto [law, min, max, value] = term(i, values, {});
        const auto [slope, curvature] = law.log_density_slopes(value);
        const double stretch = previous ? max - min : ranges_[i].stretch(value);
        const double weight = std::max(-curvature, 0.0) * stretch * stretch;
        score[i] += slope * stretch;
        information[i * size + i] += weight;
        if (previous) {
            // The value before is the law's centre, so it also moves the mass that the bounds cut.
            const double cut = (std::exp(law.log_density(min)) - std::exp(law.log_density(max))) /
                               mass_between(law, min, max);
            score[*previous] -= (slope + cut) * stretch;
            information[*previous * size + *previous] += weight;
            information[*previous * size + i] -= weight;
            information[i * size + *previous] -= weight;
        }
    }
}

Points Priors::at(const Points& levels) const {
    Points points(ranges_.size(), levels.size(), 1);
    for (const std::size_t i : order_) {
        const Range& range = ranges_[i];
        const Points numbers = priors_[i].law_at ? numbers_at(points) : Points(0, points.size());
        for (std::size_t row = 0; row < points.size(); ++row) {
            if (!has_law(i)) {
                points[row][i] = range.at(levels[row][i]);
                continue;
            }
            const Term given = term(i, points[row], numbers[row]);
            const double level =
                std::lerp(given.law.below(given.min), given.law.below(given.max), levels[row][i]);
            const double value = given.law.quantile(std::clamp(level, 0x1p-53, 1 - 0x1p-53));
            points[row][i] = std::clamp(priors_[i].previous && range.log ? std::exp(value) : value,
                                        range.min, range.max);
        }
    }
    return points;
}

} // namespace cordon::search

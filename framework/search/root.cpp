#include "search/root.hpp"

#include <optional>

namespace cordon::search {
namespace {

constexpr int scan_intervals = 63;
constexpr std::size_t most_brackets = 8;

struct Sample {
    double value;
    double residual;
};

/// Holds a zero or a change of sign.
struct Bracket {
    Sample low;
    Sample high;

    const Sample& nearest() const {
        return std::abs(low.residual) <= std::abs(high.residual) ? low : high;
    }
};

/// The samples that did not fail, in order.
std::vector<Sample> sample(const Residuals& function, std::vector<double> values) {
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    std::vector<double> residuals(values.size(), Root::undefined);
    function(values, residuals);
    std::vector<Sample> samples;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!std::isnan(residuals[i])) {
            samples.push_back({values[i], residuals[i]});
        }
    }
    return samples;
}

std::vector<Bracket> brackets_in(std::span<const Sample> samples) {
    std::vector<Bracket> brackets;
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (samples[i].residual == 0) {
            brackets.push_back({samples[i], samples[i]});
        } else if (i > 0 && samples[i - 1].residual != 0 &&
                   (samples[i - 1].residual < 0) != (samples[i].residual < 0)) {
            brackets.push_back({samples[i - 1], samples[i]});
        }
    }
    return brackets;
}

/// Even cuts, which gain three bits whatever the function, and cuts ever closer to the secant's
/// estimate, which double the digits if it is smooth.
std::vector<double> cuts(const Bracket& bracket) {
    const Range span{bracket.low.value, bracket.high.value};
    std::vector<double> values;
    for (int i = 1; i < 8; ++i) {
        values.push_back(span.at(i / 8.0));
    }
    const double secant = bracket.low.residual / (bracket.low.residual - bracket.high.residual);
    if (std::isfinite(secant)) {
        values.push_back(span.at(secant));
        for (int i = 1; i <= 12; ++i) {
            values.push_back(span.at(secant - std::ldexp(1.0, -3 * i)));
            values.push_back(span.at(secant + std::ldexp(1.0, -3 * i)));
        }
    }
    std::erase_if(values, [&](double value) { return value == span.min || value == span.max; });
    return values;
}

Sample narrow(const Residuals& function, Bracket bracket) {
    // Neighbouring doubles come sooner, except for a root at 0 or among failed points.
    for (int round = 0; round < 40; ++round) {
        std::vector<double> values = cuts(bracket);
        if (values.empty()) {
            break;
        }
        std::vector<Sample> samples = sample(function, std::move(values));
        if (samples.empty()) {
            break;
        }
        samples.insert(samples.begin(), bracket.low);
        samples.push_back(bracket.high);
        bracket = brackets_in(samples).front();
    }
    return bracket.nearest();
}

/// What is left at a true root is the solver's noise, far below the residuals around it.
bool vanishes(const Sample& end, const Bracket& start) {
    const auto size = [](double residual) { return std::isinf(residual) ? 0 : std::abs(residual); };
    return std::abs(end.residual) <= 1e-4 * (size(start.low.residual) + size(start.high.residual));
}

} // namespace

Root find_root(const Residuals& residuals, const Range& range, double guess) {
    std::vector<double> values;
    for (int i = 0; i <= scan_intervals; ++i) {
        values.push_back(range.at(static_cast<double>(i) / scan_intervals));
    }
    const std::vector<Sample> scan = sample(residuals, std::move(values));
    if (scan.empty()) {
        return {};
    }
    std::vector<Bracket> brackets = brackets_in(scan);
    const auto outcome = [crossings = brackets.size()](Root::Status status, const Sample& at) {
        return Root{status, at.value, at.residual, crossings};
    };
    if (brackets.empty()) {
        return outcome(Root::Status::no_crossing, std::ranges::min(scan, {}, [](const Sample& at) {
                           return std::abs(at.residual);
                       }));
    }
    const double wanted = std::isnan(guess) ? 0 : range.share_of(guess);
    std::ranges::stable_sort(brackets, {}, [&](const Bracket& bracket) {
        return std::abs(range.share_of(bracket.nearest().value) - wanted);
    });
    brackets.resize(std::min(brackets.size(), most_brackets));
    std::optional<Sample> jump;
    for (const Bracket& bracket : brackets) {
        const Sample end = narrow(residuals, bracket);
        if (vanishes(end, bracket)) {
            return outcome(Root::Status::found, end);
        }
        jump = jump.value_or(end);
    }
    return outcome(Root::Status::jump, *jump);
}

} // namespace cordon::search

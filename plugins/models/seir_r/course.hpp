// The course of an infection: latent and infectious periods, each an Erlang chain of stages.
#pragma once

#include <cordon/sdk/error.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <numeric>
#include <vector>

namespace cordon::seir {

using Density = std::function<double(double days)>;

inline Density erlang(double stages, double mean) {
    const double rate = stages / mean;
    double log_scale = std::log(rate);
    for (int stage = 2; stage < stages; ++stage) { // std::lgamma is not safe on several threads.
        log_scale -= std::log(stage);
    }
    return [=](double days) {
        const double power = stages == 1 ? 0 : (stages - 1) * std::log(rate * days);
        return std::exp(log_scale + power - rate * days);
    };
}

inline Density log_normal(double median, double log_sd) {
    return [=](double days) {
        const double z = std::log(days / median) / log_sd;
        return days > 0 ? std::exp(-z * z / 2) / (days * log_sd * std::sqrt(2 * std::numbers::pi))
                        : 0;
    };
}

struct Course {
    double m;     ///< Latent stages; 0 for no latent period.
    double n;     ///< Infectious stages.
    double sigma; ///< One over the mean latent period.
    double gamma; ///< One over the mean infectious period.

    /// The R at which infections grow at rate `r` (Wearing, Rohani and Keeling 2005). Empty for a
    /// decline faster than the slowest stage empties, which no R gives.
    double reproduction_number(double r) const {
        if (r == 0) {
            return 1;
        }
        if (r <= -n * gamma || (m > 0 && r <= -m * sigma)) {
            return missing;
        }
        const double latent = m > 0 ? std::exp(m * std::log1p(r / (m * sigma))) : 1;
        return r * latent / (-gamma * std::expm1(-n * std::log1p(r / (n * gamma))));
    }

    /// The density, at lags 0 to `longest`, of the latent period followed by `then`.
    std::vector<double> delay(const Density& then, std::size_t longest) const {
        std::vector<double> density(longest + 1);
        if (m == 0) {
            for (std::size_t lag = 0; lag <= longest; ++lag) {
                density[lag] = then(static_cast<double>(lag));
            }
            return density;
        }
        // Four-point Gauss-Legendre on each sixteenth of a day. Its nodes are symmetric, so with s
        // a node, lag - s is one too, and each density is evaluated only once.
        constexpr std::size_t parts = 16;
        constexpr std::array nodes{0.06943184420297371, 0.33000947820757187, 0.6699905217924281,
                                   0.9305681557970263};
        constexpr std::array weights{0.17392742256872692, 0.32607257743127305, 0.32607257743127305,
                                     0.17392742256872692};
        const Density latent = erlang(m, 1 / sigma);
        std::vector<double> first;
        std::vector<double> second;
        for (std::size_t part = 0; part < longest * parts; ++part) {
            for (std::size_t node = 0; node < nodes.size(); ++node) {
                const double days = (static_cast<double>(part) + nodes[node]) / parts;
                first.push_back(weights[node] / parts * latent(days));
                second.push_back(then(days));
            }
        }
        for (std::size_t lag = 1; lag <= longest; ++lag) {
            const auto count = static_cast<std::ptrdiff_t>(lag * parts * nodes.size());
            density[lag] = std::inner_product(first.begin(), first.begin() + count,
                                              std::reverse_iterator(second.begin() + count), 0.0);
        }
        return density;
    }
};

} // namespace cordon::seir

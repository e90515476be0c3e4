#include "trace.hpp"

#include <algorithm>

namespace cordon::curves {

Trace::Trace(const GrowthCurve& curve, std::size_t days) : curve_(curve) {
    // Whatever the shape, a wave falls fastest within 4 / rate of its peak. The trace goes that
    // far, but at most 1,500 days (four years) beyond those asked for.
    auto end = static_cast<double>(days);
    for (const Sigmoid& wave : curve.waves) {
        end = std::max(end, wave.tau + 4 / wave.rate + 2);
    }
    const auto length = static_cast<std::size_t>(std::min(end, static_cast<double>(days) + 1500));
    total_.resize(length);
    daily_.resize(length);
    acceleration_.resize(length);
    for (const Sigmoid& wave : curve.waves) {
        for (std::size_t day = 0; day < length; ++day) {
            const Course course = course_of(wave, curve.delta, static_cast<double>(day));
            total_[day] += course.total;
            daily_[day] += course.daily;
            acceleration_[day] += course.acceleration;
        }
    }
}

double Trace::daily_at(double t) const {
    double daily = 0;
    for (const Sigmoid& wave : curve_.waves) {
        daily += course_of(wave, curve_.delta, t).daily;
    }
    return daily;
}

/// The wave that causes a peak of the daily counts: the one whose curvature is most negative there.
/// A broad wave may be higher on that day without peaking.
std::size_t Trace::leading_wave(std::size_t day) const {
    const auto bend = [&](const Sigmoid& wave) {
        const auto t = static_cast<double>(day);
        return course_of(wave, curve_.delta, t + 0.5).acceleration -
               course_of(wave, curve_.delta, t - 0.5).acceleration;
    };
    return static_cast<std::size_t>(std::ranges::min_element(curve_.waves, {}, bend) -
                                    curve_.waves.begin());
}

std::vector<KeyMoments> Trace::key_moments() const {
    const std::size_t last = daily_.size() - 1;
    std::vector<KeyMoments> moments(curve_.waves.size());
    for (std::size_t day = 1; day < last; ++day) {
        if (daily_[day] <= daily_[day - 1] || daily_[day] < daily_[day + 1]) {
            continue;
        }
        KeyMoments& wave = moments[leading_wave(day)];
        if (wave.peak && daily_[*wave.peak] >= daily_[day]) {
            continue;
        }
        std::size_t foot = day;
        while (foot > 0 && daily_[foot - 1] < daily_[foot]) {
            --foot;
        }
        std::size_t trough = day;
        while (trough < last && daily_[trough + 1] <= daily_[trough]) {
            ++trough;
        }
        const std::size_t rise = highest_day(acceleration_, foot, day);
        const std::size_t fall = lowest_day(acceleration_, day, trough);
        wave = {rise > 0 ? Day(rise) : Day(), day, fall < last ? Day(fall) : Day()};
    }
    return moments;
}

std::vector<std::size_t> Trace::troughs() const {
    const auto day_of = [&](const Sigmoid& wave) {
        const auto last = static_cast<double>(daily_.size() - 1);
        return static_cast<std::size_t>(std::clamp(wave.tau, 0.0, last));
    };
    std::vector<std::size_t> troughs;
    for (std::size_t i = 1; i < curve_.waves.size(); ++i) {
        const std::size_t from = day_of(curve_.waves[i - 1]);
        troughs.push_back(lowest_day(daily_, from, std::max(from, day_of(curve_.waves[i]))));
    }
    return troughs;
}

std::vector<double> Trace::reproduction(std::span<const double> weights, std::size_t from,
                                        double least) const {
    const std::size_t lead = weights.size() - 1;
    std::vector<double> daily;
    for (std::size_t before = lead; before > 0; --before) {
        daily.push_back(daily_at(-static_cast<double>(before)));
    }
    daily.insert(daily.end(), daily_.begin(), daily_.end());

    // A billionth of the peak is far out in the tail, where the curve says nothing of the data.
    const double negligible = std::max(least, 1e-9 * std::ranges::max(daily_));
    std::vector<double> reproduction(daily_.size(), missing);
    for (std::size_t day = from; day < daily_.size(); ++day) {
        double infectors = 0;
        for (std::size_t lag = 0; lag <= lead; ++lag) {
            infectors += weights[lag] * daily[lead + day - lag];
        }
        if (infectors > negligible) {
            reproduction[day] = daily_[day] / infectors;
        }
    }
    return reproduction;
}

} // namespace cordon::curves

// The baseline for toulouse.yaml: the same equations as a plain loop, one run after another, with
// every table a constant that the compiler can see. Plan L9, option O35, economy E1, 600 days.
//
// Usage: bench_toulouse_loop COUNT. Prints the mean of each metric over COUNT transmission rates.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <string>

namespace {

constexpr std::size_t groups = 10;
using ByGroup = std::array<double, groups>;

constexpr ByGroup population{80500, 75000, 43500, 64500, 26775, 26775, 33500, 41650, 41650, 41650};
constexpr ByGroup gdp{0, 0, 0, 0, 0, 0, 326, 326, 423, 571};
constexpr ByGroup minds_children{0, 1, 1, 0, 0, 0, 1, 1, 1, 1};
constexpr std::array<ByGroup, groups> contacts{{
    {12.0, 1.44, 3.12, 1.2, 1.08, 1.08, 3.6, 3.12, 2.4, 1.2},
    {4.32, 3.36, 2.64, 1.68, 0.45, 0.69, 2.04, 2.64, 2.64, 2.52},
    {4.32, 3.36, 2.64, 1.68, 0.66, 0.45, 2.04, 2.64, 2.64, 2.64},
    {0.3, 0.6, 3.12, 8.4, 0.42, 0.42, 2.4, 2.4, 1.68, 0.12},
    {4.32, 3.36, 2.64, 1.68, 0.66, 0.45, 2.04, 2.64, 2.64, 2.64},
    {4.32, 3.36, 2.64, 1.68, 0.45, 0.69, 2.04, 2.64, 2.64, 2.52},
    {3.6, 2.4, 3.6, 2.4, 0.51, 0.51, 2.88, 2.52, 2.52, 2.4},
    {3.12, 2.4, 4.44, 2.4, 0.66, 0.66, 2.52, 4.56, 1.2, 0.48},
    {2.4, 2.4, 0.84, 1.68, 0.66, 0.66, 2.52, 1.2, 6.0, 4.08},
    {1.2, 4.44, 0.12, 0.12, 0.66, 0.63, 2.4, 0.48, 4.08, 8.4},
}};

struct Clinical {
    double slight, mild, severe, icu, ward_recovery, ward_death, icu_recovery, icu_death;
};
constexpr Clinical child{1, 0, 0, 0, 0, 0, 0, 0};
constexpr Clinical adult{0.2, 0.7, 0.1, 0.36, 0.072, 0.0042, 0.05, 0.0074};
constexpr Clinical senior{0.2, 0.6, 0.2, 0.2, 0.022, 0.014, 0.036, 0.029};
constexpr std::array<Clinical, groups> clinical{child, adult, adult, senior, adult,
                                                adult, adult, adult, adult,  adult};

struct Regime {
    ByGroup release, mixing, productivity;
};
constexpr ByGroup ones{1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
constexpr Regime open{ones, ones, ones};
constexpr Regime lockdown{{0.03, 0.03, 0.03, 0.03, 1, 1, 0.03, 0.03, 0.03, 0.03},
                          ones,
                          {0, 0, 0, 0, 0, 0, 0.25, 0, 0.66, 0.66}};
constexpr Regime plan{
    {1, 0.03, 0.25, 0.2, 1, 1, 0.5, 1, 1, 0.5}, ones, {0, 0, 0, 0, 0, 0, 0.625, 1, 1, 0.83}};

Regime move(const Regime& from, const Regime& to, int days_gone) {
    const double w = std::min(1.0, (days_gone + 1) / 56.0);
    Regime now{};
    for (std::size_t i = 0; i < groups; ++i) {
        now.release[i] = (1 - w) * from.release[i] + w * to.release[i];
        now.mixing[i] = (1 - w) * from.mixing[i] + w * to.mixing[i];
        now.productivity[i] = (1 - w) * from.productivity[i] + w * to.productivity[i];
    }
    return now;
}

struct Policy {
    Regime today(int day, double ward, double icu, double severe) {
        if (day >= 120) {
            if (!lifted && calm >= 14) {
                lifted = true;
                lift_day = day;
            } else if (!lifted) {
                const bool falling = ward + icu < last_patients && severe < last_severe;
                calm = falling && ward <= 1000 && icu <= 300 ? calm + 1 : 0;
            } else if (ward + icu > last_patients && (ward > 600 || icu > 180)) {
                lifted = false;
                calm = 0;
                held = &lockdown;
            }
        }
        last_patients = ward + icu;
        last_severe = severe;
        if (day < 64) {
            return day < 10 ? open : lockdown;
        }
        if (day < 120) {
            return move(lockdown, plan, day - 64);
        }
        return lifted ? move(*held, open, day - lift_day) : *held;
    }

    const Regime* held = &plan;
    bool lifted = false;
    int calm = 0;
    int lift_day = 0;
    double last_patients = 0;
    double last_severe = 0;
};

struct People {
    double s, e, ip, ia, ips, ims, iss, h, icu, rep, rec, d;
};
using City = std::array<People, groups>;

double total(const City& city, double People::* compartment) {
    double sum = 0;
    for (const People& people : city) {
        sum += people.*compartment;
    }
    return sum;
}

void next_day(City& city, const Regime& regime, double contagion, double ward, double icu) {
    ByGroup prevalence{};
    for (std::size_t j = 0; j < groups; ++j) {
        const People& y = city[j];
        prevalence[j] = (0.51 * (y.ip + y.ia + y.ips) + y.ims + 0.25 * y.iss) / population[j];
    }
    const double ward_factor = ward > 1000 ? 1 + 2 * (ward - 1000) / ward : 1;
    const double icu_factor = icu > 300 ? 1 + 2 * (icu - 300) / icu : 1;
    for (std::size_t i = 0; i < groups; ++i) {
        double met = 0;
        for (std::size_t j = 0; j < groups; ++j) {
            const double mixing = i == j ? 1 : std::min(regime.mixing[i], regime.mixing[j]);
            met += contacts[i][j] * mixing * prevalence[j];
        }
        const double present = 1 - 0.05 * minds_children[i] * (1 - regime.release[0]);
        const Clinical& c = clinical[i];
        const People y = city[i];
        const double infected =
            y.s * (1 - std::exp(-contagion * regime.release[i] * present * met));
        const double infectious = y.e * (1 / 3.7);
        const double declared = y.ip * (1 / 1.5);
        const double cured = y.rep * (1 / 14.0);
        constexpr double removal = 1 / 2.3;
        const double ward_deaths = ward_factor * c.ward_death * y.h;
        const double icu_deaths = icu_factor * c.icu_death * y.icu;
        city[i] = {y.s - infected + 0.1 * cured,
                   y.e + infected - infectious,
                   y.ip + infectious - declared,
                   y.ia + 0.2 * declared - removal * y.ia,
                   y.ips + 0.8 * c.slight * declared - removal * y.ips,
                   y.ims + 0.8 * c.mild * declared - removal * y.ims,
                   y.iss + 0.8 * c.severe * declared - removal * y.iss,
                   y.h + (1 - c.icu) * removal * y.iss - c.ward_recovery * y.h - ward_deaths,
                   y.icu + c.icu * removal * y.iss - c.icu_recovery * y.icu - icu_deaths,
                   y.rep + removal * (y.ia + y.ips + y.ims) + c.ward_recovery * y.h +
                       c.icu_recovery * y.icu - cured,
                   y.rec + 0.9 * cured,
                   y.d + ward_deaths + icu_deaths};
    }
}

struct Metrics {
    double deaths, peak_hospital, peak_icu, saturation_days, bed_days_lacking, locked, cost;
};

/// Adds one run's metrics to `sums`.
void run(double transmission, Metrics& sums) {
    City city{};
    for (std::size_t i = 0; i < groups; ++i) {
        city[i].e = 29 * population[i] / 475500;
        city[i].s = population[i] - city[i].e;
    }
    Policy policy;
    double peak_hospital = 0;
    double peak_icu = 0;
    for (int day = 0; day < 600; ++day) {
        const double ward = total(city, &People::h);
        const double icu = total(city, &People::icu);
        const Regime regime = policy.today(day, ward, icu, total(city, &People::iss));
        peak_hospital = std::max(peak_hospital, ward);
        peak_icu = std::max(peak_icu, icu);
        double locked = 0;
        double cost = 500 * ward + 1500 * icu;
        for (std::size_t i = 0; i < groups; ++i) {
            locked += population[i] * (1 - regime.release[i]);
            cost += gdp[i] * population[i] * (1 - regime.productivity[i]);
        }
        sums.saturation_days += ward > 1000 || icu > 300 ? 1 : 0;
        sums.bed_days_lacking += std::max(0.0, ward - 1000) + std::max(0.0, icu - 300);
        sums.locked += locked;
        sums.cost += cost;
        next_day(city, regime, transmission * (day < 64 ? 1 : 0.45), ward, icu);
    }
    sums.deaths += total(city, &People::d);
    sums.peak_hospital += peak_hospital;
    sums.peak_icu += peak_icu;
}

} // namespace

int main(int argc, char** argv) {
    const int count = std::max(2, argc > 1 ? std::stoi(argv[1]) : 40000);
    Metrics sums{};
    for (int index = 0; index < count; ++index) {
        run(0.06 + (0.25 - 0.06) * index / (count - 1), sums);
    }
    std::puts("deaths,peak_hospital,peak_icu,saturation_days,bed_days_lacking,person_days_locked,"
              "total_cost");
    std::printf("%.10g,%.10g,%.10g,%.10g,%.10g,%.10g,%.10g\n", sums.deaths / count,
                sums.peak_hospital / count, sums.peak_icu / count, sums.saturation_days / count,
                sums.bed_days_lacking / count, sums.locked / count, sums.cost / count);
}

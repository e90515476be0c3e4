// A stochastic SIR model as a plain scalar loop, with Boost.Random's binomial and xoshiro256++.
//
// "binomial" makes the 10,000 runs of chance_binomial.yaml, and "gillespie" the 1,000 of
// chance_gillespie.yaml. Prints the mean number ever infected, and its standard error.
#include <boost/random/binomial_distribution.hpp>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <string_view>

namespace {

/// Blackman and Vigna's generator.
class Xoshiro {
public:
    using result_type = std::uint64_t;

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return ~result_type{0}; }

    result_type operator()() {
        const result_type out = std::rotl(s_[0] + s_[3], 23) + s_[0];
        const result_type shifted = s_[1] << 17U;
        s_[2] ^= s_[0];
        s_[3] ^= s_[1];
        s_[1] ^= s_[2];
        s_[0] ^= s_[3];
        s_[2] ^= shifted;
        s_[3] = std::rotl(s_[3], 45);
        return out;
    }
    double uniform() { return (static_cast<double>((*this)() >> 12U) + 0.5) * 0x1p-52; }

private:
    std::array<result_type, 4> s_{0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb,
                                  0x2545f4914f6cdd1d};
};

constexpr double transmission = 0.2;
constexpr double recovery = 0.1;

double chain_binomial(Xoshiro& random) {
    using Binomial = boost::random::binomial_distribution<int>;
    constexpr int n = 1'000'000;
    constexpr double dt = 0.25;
    const double recovers = -std::expm1(-recovery * dt);
    int s = n - 10;
    int i = 10;
    for (int step = 0; step < 400; ++step) {
        const int infected = Binomial(s, -std::expm1(-transmission * dt / n * i))(random);
        i += infected - Binomial(i, recovers)(random);
        s -= infected;
    }
    return n - s;
}

double gillespie(Xoshiro& random, double& days) {
    constexpr int n = 10'000;
    int s = n - 10;
    for (int i = 10; i > 0;) {
        const double infections = transmission / n * s * i;
        const double total = infections + recovery * i;
        days -= std::log(random.uniform()) / total;
        const int infected = static_cast<int>(random.uniform() * total < infections);
        s -= infected;
        i += 2 * infected - 1;
    }
    return n - s;
}

} // namespace

int main(int argc, char** argv) {
    const bool exact = argc > 1 && std::string_view(argv[1]) == "gillespie";
    const int runs = exact ? 1'000 : 10'000;
    Xoshiro random;
    double sum = 0;
    double squares = 0;
    double days = 0;
    for (int run = 0; run < runs; ++run) {
        const double size = exact ? gillespie(random, days) : chain_binomial(random);
        sum += size;
        squares += size * size;
    }
    const double mean = sum / runs;
    // The days are printed so that the compiler must compute them.
    std::printf("%.1f %.1f %.1f\n", mean, std::sqrt((squares / runs - mean * mean) / runs),
                days / runs);
}

// The lockdowns of Gallic, Lubrano and Michel, and Chaigneau's ladders.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <algorithm>
#include <numeric>

namespace cordon::test {
namespace {

Study paper(const std::string& name, const std::vector<std::string>& changes = {}) {
    return Study("scenarios/papers/" + name + ".yaml", changes);
}

const char* const tight = "solver={rtol: 1e-11, atol: 1e-16}";

/// Compares a column with the recomputed values from `first` on.
void check_column(const Study& run, const char* column, const Table& expected, const char* name,
                  std::size_t first = 0) {
    REQUIRE(run.column(column).size() > 0);
    for (std::size_t row = 0; row < run.column(column).size(); ++row) {
        CAPTURE(column, row);
        CHECK(run.number(column, row) == near(expected.find(name)->numbers.at(first + row), 1e-6));
    }
}

/// Each optimum is at least as good as the printed policy in `rows` of `printed`.
void check_no_worse(const Study& optimal, const Study& printed,
                    const std::vector<std::size_t>& rows) {
    REQUIRE(optimal.column("objective").size() == rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        CAPTURE(row);
        CHECK(optimal.number("objective", row) <= printed.number("objective", rows[row]));
    }
}

std::size_t best_row(const Study& run) {
    const std::vector<double>& losses = run.column("objective").numbers;
    return static_cast<std::size_t>(std::ranges::min_element(losses) - losses.begin());
}

} // namespace

TEST_CASE("the journal's printed lockdowns give the recomputed values") {
    const Study run = paper("gallic_printed_lockdowns");
    const Table expected = expected_table("gallic/lockdowns.csv");
    REQUIRE(run.column("peak").size() == expected.rows());
    check_column(run, "peak", expected, "peak_I");
    check_column(run, "production_loss", expected, "W");
    check_column(run, "life_cost", expected, "L");
    check_column(run, "susceptible", expected, "final_S");
    check_column(run, "deaths", expected, "final_D");
}

TEST_CASE("the working paper's printed lockdowns give the recomputed values") {
    const Table expected = expected_table("gallic/lockdowns_wp.csv");
    for (const auto& [name, first] :
         {std::pair{"gallic_wp_printed_lockdowns", 0}, {"gallic_second_wave", 10}}) {
        const Study run = paper(name);
        check_column(run, "thousand_deaths", expected, "thousand_deaths", first);
        check_column(run, "ever_infected", expected, "ever_infected", first);
        check_column(run, "peak", expected, "peak_I", first);
    }
}

TEST_CASE("calibration puts the peak on day 65") {
    const Study run = paper("gallic_calibration", {tight});
    const Table expected = expected_table("gallic/calibration.csv");
    check_column(run, "model.i0", expected, "i0_for_peak_on_day_65");
    check_column(run, "susceptible", expected, "final_S");
    check_column(run, "peak", expected, "peak_I");
}

TEST_CASE("every optimal lockdown is at least as good as the printed one", "[long]") {
    const Study herd = paper("gallic_herd_immunity");
    check_no_worse(herd, paper("gallic_printed_lockdowns", {"objective=herd_immunity"}),
                   {1, 2, 3, 4, 5, 6, 8, 9, 10, 11});
    CHECK(herd.number("policy.severity", 4) == near(0.693, 0.003));
    CHECK(herd.number("policy.length", 4) == near(114.1, 0.003));

    const Study icu = paper("gallic_icu_capacity");
    check_no_worse(icu, paper("gallic_printed_lockdowns", {"objective=icu_capacity"}),
                   {12, 13, 14, 15});
    CHECK(icu.number("pinned_down", 3) == 0);

    const Study working = paper("gallic_wp_optimal_lockdowns");
    const Study printed =
        paper("gallic_wp_printed_lockdowns", {"sweep.objective=[herd_immunity, icu_capacity]"});
    check_no_worse(working, printed, {0, 2, 4, 6, 8, 10, 12, 15, 17, 19});
}

TEST_CASE("a local search finds the journal's lockdowns for intensive care", "[long]") {
    const Study quick = paper("gallic_icu_local_search", {"solver=null"});
    const std::vector<double> printed{115.27, 97.97, 80.80};
    for (std::size_t row = 0; row < printed.size(); ++row) {
        CHECK(quick.number("policy.length", row) == near(printed[row], 0.002));
    }
    const Study euler =
        paper("gallic_icu_local_search", {"sweep.policy.start=[35]", "optimize.evaluations=240"});
    CHECK(euler.number("policy.length") == near(80.76, 0, 0.02));
}

TEST_CASE("the printed ladders give the recomputed deaths and switches") {
    const Table expected = expected_table("chaigneau/ladders.csv");
    for (const auto& [name, first] :
         {std::pair{"chaigneau_printed_levels", 0}, {"chaigneau_backfire", 23}}) {
        const Study run = paper(name);
        check_column(run, "deaths_percent", expected, "D_percent", first);
        check_column(run, "switches", expected, "switches", first);
    }
}

TEST_CASE("a ladder that switches 1,692 times is a valid run") {
    const Study run =
        paper("chaigneau_backfire", {"cases=null", "policy.levels=[0.9]", "model.alpha_new=20",
                                     "model.alpha_continue=20.1"});
    CHECK(run.number("switches") == 1692);
    CHECK(run.number("deaths_percent") == near(0.388964, 0, 1e-6));
}

TEST_CASE("every optimal ladder is at least as good as the printed one, and cliffs are flagged",
          "[long]") {
    const Study printed = paper("chaigneau_printed_levels");
    check_no_worse(paper("chaigneau_one_level"), printed, {0, 1, 2, 3, 4, 5, 6, 21, 22});
    for (const auto& [name, first, cliff] :
         {std::tuple{"chaigneau_two_levels", 7, 0.117}, {"chaigneau_three_levels", 14, 0.104}}) {
        const Study optimal = paper(name);
        std::vector<std::size_t> rows(7);
        std::iota(rows.begin(), rows.end(), first);
        check_no_worse(optimal, printed, rows);
        CHECK(optimal.number("deaths_percent", 6) < cliff + 0.0005);
        CHECK(optimal.number("fragile", 6) == 1);
        CHECK(optimal.number("fragile", 3) == 0);
    }
}

TEST_CASE("Chaigneau's figures have the recomputed minima", "[long]") {
    CHECK(paper("chaigneau_no_mitigation").number("deaths_percent") == near(0.455, 0, 5e-4));

    const Study lasting = paper("chaigneau_never_lifted");
    CHECK(lasting.number("policy.level", best_row(lasting)) == 1);
    CHECK(lasting.number("deaths_percent", best_row(lasting)) == near(0.0078, 0, 5e-5));

    const Study fixed = paper("chaigneau_fixed_thresholds");
    CHECK(fixed.number("deaths_percent", 408) == near(0.3663, 0, 5e-5));
    CHECK(fixed.number("deaths_percent", best_row(fixed)) == near(0.3663, 0, 1e-4));

    const Study curve = paper("chaigneau_one_level_curves", {"cases=null"});
    CHECK(curve.number("policy.levels.0", best_row(curve)) == near(0.399, 0, 0.003));

    const Study map = paper("chaigneau_two_level_maps", {"cases=null"});
    CHECK(map.number("policy.levels.0", best_row(map)) == near(0.166, 0, 0.01));
    CHECK(map.number("policy.levels.1", best_row(map)) == near(0.448, 0, 0.01));
}

TEST_CASE("with a known horizon, the best level is mostly near 0.40", "[long]") {
    const Study run = paper("chaigneau_known_horizon");
    const std::vector<double>& levels = run.column("policy.levels.0").numbers;
    const auto close =
        std::ranges::count_if(levels, [](double level) { return std::abs(level - 0.4) <= 0.02; });
    CHECK(static_cast<double>(close) / 1000 == near(0.88, 0, 0.01));
    // The supremum lies at a jump, which a grid of horizons only approaches.
    CHECK(std::ranges::max(levels) <= 0.591);
    CHECK(std::ranges::max(levels) > 0.589);
}

} // namespace cordon::test

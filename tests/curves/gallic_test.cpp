// The empirical tables of Gallic, Lubrano and Michel, against an independent recomputation.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"
#include "table/rows.hpp"

#include <cmath>
#include <map>

using namespace cordon;
using namespace cordon::test;

namespace {

/// RecomputedCells by region and column. Where a table has a row a wave, the wave's number ends the
/// name.
using RecomputedCells = std::map<std::string, std::map<std::string, std::string>>;
/// The column that holds each quantity of an expected table, where the names differ.
using Names = std::map<std::string, std::string>;

RecomputedCells run(const std::string& scenario, const std::string& name = "results",
                    const std::vector<std::string>& changes = {}) {
    const Study study("scenarios/papers/gallic_" + scenario + ".yaml", changes);
    INFO(study.exit().err);
    REQUIRE(study.exit().status == 0);
    const Table table = study.table(name);
    RecomputedCells cells;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const Column* wave = table.find("wave");
        for (const Column& column : table.columns) {
            cells[table.find("region")->texts[row]]
                 [column.name + (wave != nullptr ? cell_text(*wave, row) : "")] =
                     cell_text(column, row);
        }
    }
    return cells;
}

double number_in(const std::string& cell) {
    const std::optional<double> date = parse_iso_date(cell);
    return date ? *date : parse_number(cell).value_or(missing);
}

/// Checks every quantity but those whose name maps to nothing, and counts them.
int check_table(const std::string& file, const RecomputedCells& cells, const Names& names = {}) {
    const Table expected = expected_table("gallic/" + file + ".csv");
    int checked = 0;
    for (std::size_t row = 0; row < expected.rows(); ++row) {
        const auto cell = [&](const char* name) { return cell_text(*expected.find(name), row); };
        const std::string name =
            names.contains(cell("quantity")) ? names.at(cell("quantity")) : cell("quantity");
        if (name.empty() || cell("abs_tolerance") == "untested") {
            continue;
        }
        INFO(file << ' ' << cell("row") << ' ' << name);
        REQUIRE(cells.at(cell("row")).contains(name));
        const std::string& found = cells.at(cell("row")).at(name);
        const double wanted = number_in(cell("recomputed"));
        if (std::isnan(wanted)) {
            CHECK((found.empty() ? "none" : found) == lower(cell("recomputed")));
        } else {
            CHECK(number_in(found) == near(wanted, 0, number_in(cell("abs_tolerance"))));
        }
        ++checked;
    }
    return checked;
}

void add_to(std::string& cell, double amount) { cell = to_text(number_in(cell) + amount); }

/// The working paper's fits. BIC comes from a run that leaves the choice of curve open everywhere.
RecomputedCells efficiency(const std::string& scenario,
                           const std::vector<std::string>& opening = {}) {
    RecomputedCells cells = run(scenario);
    const RecomputedCells open = opening.empty() ? cells : run(scenario, "results", opening);
    for (auto& [region, row] : cells) {
        for (const char* name : {"curve", "bic_gompertz", "bic_richards"}) {
            row[name] = open.at(region).at(name);
        }
        // The paper's BIC counts tau2, which rests on a bound there and is fixed here. n is 273.
        if (row["tau2_se"].empty()) {
            add_to(row["bic_gompertz"], std::log(273));
            add_to(row["bic_richards"], std::log(273));
        }
        // It looks for key moments only up to the end of 2020.
        row["deceleration2"] = std::min<std::string>(row["deceleration2"], "2020-12-31");
    }
    return cells;
}

const Names curve_names{{"model", "curve"},
                        {"model_by_bic", "curve"},
                        {"window_first", "window_start"},
                        {"window_last", "window_end"},
                        {"minRt_wave1", "R_min_wave1"},
                        {"minRt_wave2", "R_min_wave2"},
                        {"total_deaths_per_10M", "total"},
                        {"bic_Gompertz", "bic_gompertz"},
                        {"bic_Richards", "bic_richards"},
                        {"K1_over_K2", "efficiency"},
                        {"acc1", "acceleration1"},
                        {"acc2", "acceleration2"},
                        {"dec1", "deceleration1"},
                        {"dec2", "deceleration2"}};

} // namespace

TEST_CASE("the waves of deaths have the journal's dates", "[data]") {
    CHECK(check_table("journal_table5", run("wave_dates")) == 60);
}

TEST_CASE("the lockdowns have the journal's dates, lengths and strengths", "[data]") {
    Names names;
    for (const std::string wave : {"1", "2"}) {
        names.insert({{"start" + wave, "measures_start" + wave},
                      {"lock_start" + wave, "lockdown_start" + wave},
                      {"length" + wave, "lockdown_length" + wave},
                      {"max" + wave, "strength" + wave}});
    }
    CHECK(check_table("journal_table6", run("lockdown_dates", "lockdowns"), names) == 80);
}

TEST_CASE("the curves of deaths give the journal's models, R and totals", "[data]") {
    RecomputedCells cells = run("death_curves");
    // The journal counts its first day as 1.
    for (auto& [region, row] : cells) {
        add_to(row["tau1"], 1);
        add_to(row["tau2"], 1);
    }
    CHECK(check_table("journal_table7", cells, curve_names) == 175);
}

TEST_CASE("the scorecard has the journal's deaths and costs, and its recipe's losses", "[data]") {
    Names names{{"pred_deaths_per_10M", "deaths"},
                {"death_rank", "deaths_rank"},
                {"psycho_cost", "psychological_cost"},
                {"psycho_rank", "psychological_cost_rank"},
                {"prod_loss_pct_as_described", "lost_production"},
                {"eco_rank_as_described", "lost_production_rank"},
                {"W_days_theta0", "days_lost_to_no_effect"}};
    RecomputedCells cells = run("scorecard", "scorecard");
    for (const auto& [region, row] : run("scorecard", "scorecard", {"model.efficiency=0"})) {
        cells[region]["days_lost_to_no_effect"] =
            to_text(3.65 * number_in(row.at("lost_production")));
    }
    CHECK(check_table("journal_table8", cells, names) == 70);
}

TEST_CASE("first reactions and lockdowns are the working paper's", "[data]") {
    const RecomputedCells cells = run("first_reaction");
    CHECK(check_table("wp_table6", cells,
                      {{"delay", "reaction_delay"}, {"cases", "cases_at_reaction"}}) == 30);
    CHECK(check_table("wp_table7", cells,
                      {{"start", "plateau_start"},
                       {"length", "plateau_length"},
                       {"strength", "plateau_level"},
                       {"decreases", "easings"},
                       {"increases", "tightenings"}}) == 50);
}

TEST_CASE("the first wave's growth and R0 are the working paper's", "[data]") {
    CHECK(check_table("wp_table8", run("first_growth"),
                      {{"window_first", "window_start"},
                       {"window_last", "window_end"},
                       {"sd_R0", "R0_sd"}}) == 50);
}

TEST_CASE("the second wave's start, growth and reaction are the working paper's", "[data]") {
    RecomputedCells cells = run("second_growth");
    for (RecomputedCells more : {run("summer_troughs", "restarts"), run("second_reaction")}) {
        for (auto& [region, row] : cells) {
            row.merge(more[region]);
        }
    }
    CHECK(check_table("wp_table9", cells,
                      {{"fit_window_last", "window_end"}, {"sd_R0", "R0_sd"}, {"end", "lowest"}}) ==
          70);
    CHECK(check_table("wp_table10", cells,
                      {{"first_increase", "lowest"}, {"strong_reaction", "strict_again"}}) == 20);
}

TEST_CASE("the curves of cases and deaths give the working paper's efficiencies", "[data]") {
    const RecomputedCells cases =
        efficiency("case_efficiency", {"cases.2={name: open, regions: [DEU, FRA]}"});
    const RecomputedCells deaths = efficiency("death_efficiency");
    CHECK(check_table("wp_table11", cases, curve_names) == 54);
    CHECK(check_table("wp_table12", deaths, curve_names) == 48);
    CHECK(check_table("wp_table13", cases, curve_names) == 86);
    CHECK(check_table("wp_table14", deaths, curve_names) == 85);
}

TEST_CASE("by default every country gets its waves and curves, or a reason", "[data]") {
    const std::string plugin = GENERATE("waves", "growth_curve");
    const Study study("{cordon: 1, model: {plugin: " + plugin +
                      "}, data: [{file: jhu_2021-05-10/time_series_covid19_deaths_global.csv}]}");
    REQUIRE(study.exit().status == 0);
    const Table results = study.table();
    REQUIRE(results.rows() > 185);
    const std::vector<std::string> each_wave =
        plugin == "waves"
            ? std::vector<std::string>{"start", "peak", "end"}
            : std::vector<std::string>{"K", "r", "tau", "peak", "deceleration", "R0_wave"};
    std::size_t answered = 0;
    for (std::size_t row = 0; row < results.rows(); ++row) {
        INFO(results.find("region")->texts[row]);
        const double waves = results.find("waves")->numbers[row];
        bool complete = waves > 0;
        answered += complete ? 1 : 0;
        for (int wave = 1; wave <= waves; ++wave) {
            for (const std::string& name : each_wave) {
                complete = complete && !results.find(name + std::to_string(wave))->is_empty(row);
            }
        }
        CHECK((complete || !results.find("note")->is_empty(row)));
    }
    CHECK(answered > 170);
}

// The shipped scenarios that estimate R and compare countries. The expected values are those of
// Kochańczyk and Lipniacki (2020), printed or recomputed independently from their method.
#include "core/text.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"
#include "table/reader.hpp"
#include "table/rows.hpp"
#include "table/stack.hpp"

#include <algorithm>
#include <map>
#include <set>

using namespace cordon;
using namespace cordon::test;

namespace {

using Names = std::set<std::string>;

Study run(const std::string& name, const std::vector<std::string>& settings = {}) {
    return Study("scenarios/" + name + ".yaml", settings);
}

Table expected(const std::string& name) { return expected_table("kochanczyk/" + name + ".csv"); }

std::string text(const Table& table, const char* column, std::size_t row) {
    return cell_text(*table.find(column), row);
}

double number(const Table& table, const char* column, std::size_t row) {
    return table.find(column)->numbers.at(row);
}

template <class Test>
Names regions_where(const Table& table, Test test) {
    Names names;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (test(row)) {
            names.insert(text(table, "region", row));
        }
    }
    return names;
}

Names regions(const Study& result, const char* table) {
    return regions_where(result.table(table), [](std::size_t) { return true; });
}

Names listed(const std::string& names) {
    const auto parts = split(names, ';');
    return {parts.begin(), parts.end()};
}

/// A table's cells by region and date.
class Days {
public:
    explicit Days(Table table) : table_(std::move(table)) {
        for (std::size_t row = 0; row < table_.rows(); ++row) {
            rows_[key(table_, row)] = row;
        }
    }

    /// Checks `ours` against `theirs` for one row of expected values.
    void check(const char* ours, const Table& values, const char* theirs, std::size_t row,
               double tolerance = 1e-6) const {
        const auto found = rows_.find(key(values, row));
        const double got = found != rows_.end() ? number(table_, ours, found->second) : missing;
        const double wanted = number(values, theirs, row);
        CAPTURE(key(values, row), ours, got, wanted);
        CHECK((std::isnan(wanted) ? std::isnan(got) : got == near(wanted, 1e-10, tolerance)));
    }

private:
    static std::string key(const Table& table, std::size_t row) {
        return text(table, "region", row) + ' ' + text(table, "date", row);
    }

    Table table_;
    std::map<std::string, std::size_t> rows_;
};

/// The results for all 48 regions.
Days all_regions(const char* europe, const char* americas,
                 const std::vector<std::string>& settings) {
    Table table = run(std::string("papers/") + europe, settings).table();
    stack(table, run(std::string("papers/") + americas, settings).table());
    return Days(std::move(table));
}

Days costs(const std::vector<std::string>& settings) {
    return all_regions("country_fronts", "americas_costs", settings);
}

Days rates(const std::string& series) {
    return all_regions("europe_mobility_r", "americas_mobility_r",
                       {"model.series=" + series, "model.start_above=0"});
}

} // namespace

TEST_CASE("The simulated file is what Cordon's own model gives") {
    const Study made = run("simulated/outbreak");
    const Table shipped = read_table(source_dir() / "scenarios/simulated/simulated_cases.csv");
    REQUIRE(made.table("simulated_cases").rows() == shipped.rows());
    const Days days(made.table("simulated_cases"));
    for (std::size_t row = 0; row < shipped.rows(); ++row) {
        days.check("new_cases", shipped, "new_cases", row, 1); // Rounding may fall either way.
        days.check("true_R", shipped, "true_R", row, 0.0011);
    }
}

TEST_CASE("The starter scenario recovers the simulated R before and during the lockdown") {
    const Table truth = read_table(source_dir() / "scenarios/simulated/simulated_cases.csv");
    const Days by_cori(run("estimate_r").table());
    const Days by_growth(
        run("estimate_r", {"model={plugin: seir_r, latent_stages: 0, gamma: 0.2, unbiased: true}"})
            .table());
    // A serial interval in whole days has no lag 0. One that is geometric with the model's mean
    // of 5 days turns R = 1 + 5 r into 1 + 5 (exp(r) - 1), which shows when growth is fast.
    Table in_whole_days = truth;
    for (double& r : in_whole_days.columns.back().numbers) {
        r = 1 + 5 * std::expm1((r - 1) / 5);
    }
    by_cori.check("R", in_whole_days, "true_R", 28, 0.02);
    by_cori.check("R", in_whole_days, "true_R", 70, 0.02);
    by_growth.check("R", truth, "true_R", 15, 0.01);
    by_growth.check("R", truth, "true_R", 55, 0.002);
}

TEST_CASE("Europe's fronts and the correlation are the paper's, in every variant", "[data]") {
    const TempDir folder;
    const auto common = folder.write("common.csv", "date\n2020-04-10\n2020-04-13\n2020-05-01\n");
    const std::map<std::string, std::vector<std::string>> settings{
        {"reference", {}},
        {"truncated_halves", {"model.truncate=true"}},
        {"full_calendar", {"model.only_days_with=null"}},
        {"all_negatives_zeroed", {"data.0.negative=zero"}},
        {"no_holidays", {"model.holidays=null"}},
        {"three_common_holidays", {"model.holidays=" + common.string()}}};
    const Table variants = expected("variants");
    REQUIRE(variants.rows() == settings.size());
    for (std::size_t row = 0; row < variants.rows(); ++row) {
        CAPTURE(text(variants, "variant", row));
        const Study result =
            run("papers/country_fronts", settings.at(text(variants, "variant", row)));
        CHECK(regions(result, "optimal") == listed(text(variants, "optimal", row)));
        CHECK(regions(result, "pessimal") == listed(text(variants, "pessimal", row)));
        CHECK(number(result.table("correlation"), "n", 0) == 29);
        CHECK(number(result.table("correlation"), "pearson", 0) ==
              near(number(variants, "pearson_29", row), 1e-9));
    }
}

TEST_CASE("Every region has its recomputed place in the plane of mobility and deaths", "[data]") {
    const Table plane = expected("plane");
    REQUIRE(plane.rows() == 48);
    const Days reference = costs({});
    const Days truncated = costs({"model.truncate=true"});
    const Days full_calendar = costs({"model.only_days_with=null"});
    const char* reduction = "cumulative_mobility_reduction";
    for (std::size_t row = 0; row < plane.rows(); ++row) {
        for (const char* column : {reduction, "deaths", "deaths_per_million"}) {
            reference.check(column, plane, column, row);
        }
        truncated.check(reduction, plane, "mobility_truncated", row);
        full_calendar.check(reduction, plane, "mobility_full_calendar", row);
    }
}

TEST_CASE("The earlier fronts have the vertices of the authors' own figure", "[data]") {
    const Table figure = expected("authors_figure_fronts");
    const Study result = run("papers/country_fronts_earlier", {"period.to=2020-06-15"});
    for (const char* name : {"optimal", "pessimal"}) {
        const Days front(result.table(name));
        std::size_t vertices = 0;
        for (std::size_t row = 0; row < figure.rows(); ++row) {
            if (text(figure, "front", row) == name) {
                ++vertices;
                front.check("cumulative_mobility_reduction", figure, "figure_mobility", row, 0.2);
                // Deaths were revised after the figure was drawn, so these are the recomputed ones.
                front.check("deaths_per_million", figure, "deaths_per_million", row, 0.005);
            }
        }
        CHECK(result.table(name).rows() == vertices);
    }
}

TEST_CASE("R, lagged mobility and the testing ratios match the recomputed values", "[data]") {
    const Days cases = rates("cases");
    const Days deaths = rates("deaths");
    const Table values = expected("R");
    REQUIRE(values.rows() > 500);
    for (std::size_t row = 0; row < values.rows(); ++row) {
        const Days& days = text(values, "counts", row) == "cases" ? cases : deaths;
        days.check("daily_mean", values, "mean14", row);
        for (const char* column : {"growth_rate", "doubling_time", "R", "lagged_mobility"}) {
            days.check(column, values, column, row);
        }
    }
    const Table ratios = expected("testing_ratios");
    REQUIRE(ratios.rows() > 250);
    for (std::size_t row = 0; row < ratios.rows(); ++row) {
        cases.check("tests_per_case", ratios, "tests_per_case", row);
        cases.check("cases_per_death", ratios, "cases_per_death", row);
    }
}

TEST_CASE("With July's data, R on the last days rests on full windows", "[data]") {
    const Table values = expected("R");
    for (const std::string series : {"cases", "deaths"}) {
        std::vector<std::string> settings{"model.series=" + series, "model.start_above=0",
                                          "data.0.period=null"};
        Table table = run("papers/europe_mobility_r", settings).table();
        settings.emplace_back("data.2.file=covidtracking_2020-07-06/daily.csv");
        stack(table, run("papers/americas_mobility_r", settings).table());
        const Days days(table);
        for (std::size_t row = 0; row < values.rows(); ++row) {
            if (text(values, "counts", row) == series) {
                days.check("R", values, "R_with_july_data", row);
            }
        }
    }
}

TEST_CASE("The paper's claims about the Americas hold, but for two states", "[data]") {
    const Table latest = run("papers/americas_mobility_r").table("latest");
    CHECK(regions_where(latest, [&](auto row) { return number(latest, "R", row) < 1; }) ==
          Names{"Canada", "Peru", "Illinois", "New York"});
    constexpr std::size_t first_state = 9;
    CHECK(regions_where(latest, [&](auto row) {
              return row >= first_state && number(latest, "lowest_R", row) >= 1;
          }) == Names{"California", "North Carolina"});
    const Study costs = run("papers/americas_costs");
    const Table ranking = costs.table("ranking");
    const Table front = costs.table("europe_optimal");
    const auto is_beaten = [&](std::size_t row) {
        const auto beats = [&](std::size_t rival) {
            return std::ranges::all_of(
                std::array{"cumulative_mobility_reduction", "deaths_per_million"},
                [&](auto cost) { return number(front, cost, rival) < number(ranking, cost, row); });
        };
        return !regions_where(front, beats).empty();
    };
    CHECK(regions_where(ranking, is_beaten).size() == 19);
    CHECK(regions_where(ranking, [](auto row) { return row < 3; }) ==
          Names{"Peru", "Ecuador", "Bolivia"});
}

TEST_CASE("R from deaths leaves out the three countries that the paper does", "[data]") {
    const Names shown = regions(run("papers/europe_mobility_r_deaths"), "paths");
    CHECK(shown.size() == 26);
    CHECK(!shown.contains("Taiwan"));
}

// Against an independent recomputation of Ferchiou, Bornet, Lhermie and Raboisson (2020).
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cordon/sdk/table.hpp>

#include <array>
#include <string>

using namespace cordon;
using namespace cordon::test;

namespace {

constexpr std::array metrics{"deaths",          "peak_hospital",    "peak_icu",
                             "saturation_days", "bed_days_lacking", "person_days_locked",
                             "total_cost",      "production_loss",  "care_cost",
                             "phase3_day",      "relockdowns"};

std::string cell(const Table& table, const std::string& name, std::size_t row) {
    const Column* const column = table.find(name);
    REQUIRE(column != nullptr);
    return column->is_text() ? column->texts.at(row) : to_text(column->numbers.at(row));
}

double number(const Table& table, const std::string& name, std::size_t row) {
    return std::stod(cell(table, name, row));
}

std::string path_of(const std::string& gap) {
    const bool in_policy = gap.ends_with("wc_factor") || gap.starts_with("relock") ||
                           gap == "calm_days" || gap == "phase3_ramp_days";
    return (in_policy ? "policy." : "model.") + gap;
}

void check_runs(const Table& expected) {
    for (std::size_t row = 0; row < expected.rows(); ++row) {
        std::vector<std::string> changes{"policy.plan=" + cell(expected, "scenario", row),
                                         "policy.option=" + cell(expected, "option", row),
                                         "policy.economy=" +
                                             cell(expected, "economic_scenario", row),
                                         "model.transmission=" + cell(expected, "tr", row),
                                         "horizon=" + cell(expected, "horizon", row)};
        if (expected.find("parameter") != nullptr) {
            changes.push_back(path_of(cell(expected, "parameter", row)) + '=' +
                              cell(expected, "value", row));
        }
        const Study study("scenarios/toulouse.yaml", changes);
        REQUIRE(study.column("deaths").size() == 1);
        for (const char* metric : metrics) {
            CAPTURE(changes, metric);
            CHECK(study.number(metric) == near(number(expected, metric, row), 1e-6));
        }
    }
}

} // namespace

TEST_CASE("each plan, option and economy gives the recomputed metrics") {
    check_runs(expected_table("ferchiou/runs.csv"));
}

TEST_CASE("other answers to the paper's gaps give the recomputed metrics") {
    check_runs(expected_table("ferchiou/variants.csv"));
}

TEST_CASE("each gap is a setting whose default is the stated one") {
    const Table defaults = expected_table("ferchiou/defaults.csv");
    std::vector<std::string> changes{"policy.plan=L13", "model.transmission=0.25"};
    const Study unstated("scenarios/toulouse.yaml", changes);
    for (std::size_t row = 0; row < defaults.rows(); ++row) {
        changes.push_back(path_of(cell(defaults, "parameter", row)) + '=' +
                          cell(defaults, "default", row));
    }
    const Study stated("scenarios/toulouse.yaml", changes);
    for (const char* metric : metrics) {
        CHECK(stated.number(metric) == unstated.number(metric));
    }
}

TEST_CASE("every compartment follows the recomputed trajectory for 600 days") {
    const Table expected = expected_table("ferchiou/trajectory_L9_O35_0.125.csv");
    const Table found = Study("scenarios/toulouse.yaml").table("trajectory");
    for (const Column& column : expected.columns) {
        REQUIRE(found.find(column.name) != nullptr);
        for (std::size_t day = 0; day < expected.rows(); ++day) {
            CAPTURE(column.name, day);
            REQUIRE(found.find(column.name)->numbers.at(day) == near(column.numbers[day], 1e-6));
        }
    }
}

TEST_CASE("the whole study makes the recomputed choice in each of the 27 cells") {
    const Study study("scenarios/papers/toulouse_choices.yaml");
    CHECK(study.column("deaths").size() == 16 * 5 * 6 * 3 * 2);
    const Table found = study.table("choices");
    const Table expected = expected_table("ferchiou/choices.csv");
    std::size_t first = 0;
    while (cell(found, "policy.economy", first) != "E1") {
        ++first;
    }
    for (std::size_t row = 0; row < expected.rows(); ++row) {
        CAPTURE(row);
        for (const auto& [ours, theirs] : {std::pair{"model.transmission", "tr"},
                                           {"horizon", "horizon"},
                                           {"mortality", "mortality"},
                                           {"welfare", "welfare"},
                                           {"saturation", "saturation"},
                                           {"policy.plan", "scenario"},
                                           {"policy.option", "option"}}) {
            CHECK(cell(found, ours, first + row) == cell(expected, theirs, row));
        }
        if (cell(expected, "scenario", row).empty()) {
            CHECK(number(found, "feasible", first + row) == 0);
        } else {
            CHECK(number(found, "opportunity_cost", first + row) ==
                  near(number(expected, "opportunity_cost", row), 1e-6, 1e-3));
        }
    }
}

TEST_CASE("a point of the free search that beats a plan does so when it is run alone") {
    const Study study("scenarios/papers/toulouse_free_releases.yaml",
                      {"optimize.evaluations=3000"});
    const Table best = study.table("beaten_by");
    REQUIRE(best.rows() > 0);
    std::vector<std::string> changes{"policy.option=O3", "horizon=300",
                                     "policy.plan=" + cell(best, "plan", 0)};
    const Study plan("scenarios/toulouse.yaml", changes);
    changes.back() = "policy.plan=" + cell(best, "policy.plan", 0);
    for (const Column& column : best.columns) {
        if (column.name.starts_with("policy.release.")) {
            changes.push_back(column.name + '=' + cell(best, column.name, 0));
        }
    }
    const Study free("scenarios/toulouse.yaml", changes);
    for (const char* goal : {"total_cost", "deaths", "person_days_locked"}) {
        CHECK(free.number(goal) < plan.number(goal));
    }
}

TEST_CASE("the beds in use in Haute-Garonne imply about 29 first infections", "[data]") {
    const Study study("scenarios/papers/toulouse_fit.yaml", {"--data-dir=" + data_dir().string()});
    CHECK(study.number("model.seed_exposed") == near(29, 0, 0.5));
    CHECK(study.number("r_squared") == near(0.90, 0, 0.005));
}

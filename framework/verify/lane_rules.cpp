// The rules of dynamic models, policies and objectives.
#include "core/lanes.hpp"
#include "core/text.hpp"
#include "expression/syntax.hpp"
#include "verify/rig.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cordon::verify {
namespace {

void check_layout(const Layout& layout, PluginKind kind) {
    for (const auto* list : {&layout.parameters, &layout.controls}) {
        for (const Variable& row : *list) {
            const bool has_value = list == &layout.parameters || kind == PluginKind::dynamic_model;
            if (has_value && !in_range(row.range, row.value)) {
                throw Breach(fmt::format("the value of {} is {}, but must be {}",
                                         in_quotes(row.name), row.value, describe(row.range)));
            }
        }
    }
    for (const auto* list : {&layout.signals, &layout.metrics}) {
        for (const Variable& row : *list) {
            try {
                [[maybe_unused]] const Expression parsed(row.expression, {});
            } catch (const InputError& error) {
                throw Breach(fmt::format("the expression of {} is wrong: {}", in_quotes(row.name),
                                         error.cause()));
            }
        }
    }
    if (kind == PluginKind::policy && layout.controls.empty()) {
        throw Breach("the policy drives no control");
    }
}

void check_finite(const Readings& readings) {
    for (const Reading& reading : readings) {
        const double value = reading.lanes.front();
        if (std::isnan(value) || (std::isinf(value) && !reading.may_be_infinite)) {
            throw Breach(fmt::format("{} is {} at the defaults", reading.name,
                                     std::isnan(value) ? "NaN" : "infinite"));
        }
    }
}

void check_independence(const Examination& exam, Instance& instance, const Readings& expected) {
    const std::size_t count = expected.front().lanes.size();
    for (const std::size_t lanes : {8, 16, 32, 40}) {
        Runs runs(lanes);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            runs[lane] = (5 * lane + lanes / 8) % count;
        }
        compare(expected, take_readings(exam, instance, runs), runs,
                "when its run moves to another lane or batch");
    }
    const Runs runs{wild_run, 1, 2, wild_run, wild_run, 0, 3, wild_run};
    try {
        compare(expected, take_readings(exam, instance, runs), runs, "when another lane holds NaN");
    } catch (const PluginFailure& failure) {
        throw Breach(fmt::format("a lane that holds NaN, as a trial step may, fails the whole "
                                 "call: {}",
                                 failure.what()));
    }
}

} // namespace

void examine_lanes(const Examination& exam, const Block& block, const Environment& environment) {
    const auto create = [&](const Environment& surroundings) {
        exam.entering("create");
        return Instance(block, surroundings);
    };
    Instance instance = create(environment);
    Runs runs(2 * std::size_t{CORDON_LANE_MULTIPLE});
    std::iota(runs.begin(), runs.end(), 0);
    Readings expected;

    exam.rule("its layout is sound", [&] { check_layout(instance.layout(), block.plugin().kind); });
    exam.rule("each function writes all of its rows, and nothing else",
              [&] { expected = take_readings(exam, instance, runs); });
    exam.rule("its results are finite at the defaults", [&] { check_finite(expected); });
    exam.rule("the same input gives the same results", [&] {
        compare(expected, take_readings(exam, instance, runs), runs, "from one call to the next");
        Instance second = create(environment);
        compare(expected, take_readings(exam, second, runs), runs, "in a second instance");
        exam.entering("destroy");
    });
    exam.rule("lanes are independent", [&] { check_independence(exam, instance, expected); });
    exam.rule("instruction sets agree to nine digits", [&] {
        Environment narrower = environment;
        while (narrower.instruction_set > CORDON_ISA_PORTABLE) {
            --narrower.instruction_set;
            Instance other = create(narrower);
            compare(expected, take_readings(exam, other, runs), runs,
                    "with another instruction set", nine_digits);
        }
    });
    if (block.plugin().kind == PluginKind::dynamic_model) {
        examine_extensions(exam, instance, runs, expected);
    }
    exam.entering("destroy");
}

} // namespace cordon::verify

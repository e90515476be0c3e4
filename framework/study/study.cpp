#include "study/study.hpp"

#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "scenario/blueprint.hpp"
#include "study/collection/collector.hpp"
#include "study/inputs/table_cases.hpp"
#include "study/statistical.hpp"
#include "study/sweep/in_order.hpp"

namespace cordon {
namespace {

/// Whether the error may be only that a value which the cases give is missing.
bool is_about_one_of(const InputError& error, const Node& bind) {
    const std::string message = error.cause() + error.remedy();
    return std::ranges::any_of(bind.as_map(), [&](const Node& entry) {
        const auto parts = split(entry.key, '.');
        return message.find('"' + std::string(parts[parts.size() > 1 ? 1 : 0])) !=
               std::string::npos;
    });
}

/// Checks what can be checked although an input is not at hand.
void check_without_inputs(Context& context, const Scenario& scenario) {
    const auto attempt = [](const auto& check) {
        try {
            check();
        } catch (const data::Unavailable&) {
            return;
        }
    };
    attempt([&] { check_analyses(context, scenario); });
    if (!scenario.case_table || scenario.case_table->binds_itself) {
        return;
    }
    Scenario alone = scenario;
    alone.case_table.reset();
    alone.analyses.clear(); // They may read the cases' columns.
    try {
        attempt([&] { check_study(context, alone); });
    } catch (const InputError& error) {
        if (!is_about_one_of(error, scenario.case_table->bind)) {
            throw;
        }
    }
}

Result run_feeding_scenario(Context& context, const Scenario& scenario, bool only_check) {
    if (only_check) {
        check_study(context, scenario);
        return {};
    }
    return run_in_memory(context, scenario, Baseline::none);
}

} // namespace

Context make_context(const Registry& plugins, std::size_t threads, std::filesystem::path data_dir,
                     std::stop_token stop) {
    return {plugins, threads, std::move(data_dir), std::move(stop), run_feeding_scenario};
}

void check_study(Context& context, const Scenario& scenario) {
    try {
        if (is_simulation(scenario, context.registry)) {
            const Sweep sweep(context, scenario);
        } else {
            check_statistical(context, scenario, grid_of(context, scenario));
            check_analyses(context, scenario);
        }
    } catch (const data::Unavailable&) {
        check_without_inputs(context, scenario);
        throw;
    }
}

Result run_in_memory(Context& context, const Scenario& scenario, Baseline baseline,
                     const Progress& progress) {
    if (!is_simulation(scenario, context.registry)) {
        check_analyses(context, scenario);
        Result result = run_statistical(context, scenario, grid_of(context, scenario));
        run_analyses(context, result);
        result.notes = context.notes.all();
        return result;
    }
    const Sweep sweep(context, scenario);
    Collector collector(sweep, true);
    in_order(
        context.workers, {sweep.pieces()}, [&](std::size_t index) { return sweep.run(index); },
        [&](Piece piece) { collector.add(std::move(piece)); }, progress);
    return collector.finish(baseline);
}

} // namespace cordon

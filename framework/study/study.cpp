#include "study/study.hpp"

#include "data/catalogue.hpp"
#include "scenario/blueprint.hpp"
#include "study/collector.hpp"
#include "study/in_order.hpp"
#include "study/inputs/table_cases.hpp"
#include "study/inputs/unavailable.hpp"
#include "study/statistical.hpp"

namespace cordon {

Grid grid_of(Context& context, const Node& scenario) {
    const Node* const cases = section(scenario, "cases");
    if (cases == nullptr) {
        return {scenario, {}};
    }
    return {scenario, cases->is_list() ? read_cases(*cases) : read_table_cases(context, *cases)};
}

void check_study(Context& context, const Node& scenario) {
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

Result run_in_memory(Context& context, const Node& scenario, const Progress& progress) {
    if (!is_simulation(scenario, context.registry)) {
        check_analyses(context, scenario);
        Result result = run_statistical(context, scenario, grid_of(context, scenario));
        result.title =
            section(scenario, "title") != nullptr ? section(scenario, "title")->text : "";
        run_analyses(context, scenario, result);
        result.notes = context.notes.all();
        return result;
    }
    const Sweep sweep(context, scenario);
    Collector collector(sweep, true);
    in_order(
        context.workers, {sweep.pieces()}, [&](std::size_t index) { return sweep.run(index); },
        [&](Piece piece) { collector.add(std::move(piece)); }, progress);
    return collector.finish();
}

} // namespace cordon

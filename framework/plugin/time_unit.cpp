#include "plugin/time_unit.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon {

void adapt_to_time_unit(const Services& services, Layout& layout) {
    const Calendar calendar = services.environment().calendar();
    if (calendar.counts_days()) {
        return;
    }
    const Block& block = services.block();
    const std::string unit = calendar.unit_name();
    std::vector<std::string> in_days;
    for (const Variable& parameter : layout.parameters) {
        // Zero and infinity are the same in any unit, as is a default that follows another value.
        const Node* const given = block.resolved().find(parameter.name);
        const bool follows = given != nullptr && given->is_scalar() && !parse_number(given->text);
        if (!follows && calendar.reworded(parameter.unit) != parameter.unit &&
            parameter.value != 0 && std::isfinite(parameter.value) &&
            !block.is_written(parameter.name)) {
            in_days.push_back(
                fmt::format("{} ({:.4g} {})", parameter.name, parameter.value, parameter.unit));
        }
    }
    if (!in_days.empty()) {
        throw InputError(block.where(),
                         fmt::format("time_unit is {}, but {} has defaults in days: {}", unit,
                                     block.plugin().label(), join(in_days)),
                         fmt::format("Give each in {}s, or remove time_unit.", unit));
    }
    Notes* const notes = services.environment().notes;
    const bool is_model = block.plugin().kind == PluginKind::dynamic_model;
    if (is_model && layout.any_time_unit) {
        // It words the rest itself, or its user does.
        for (Variable& parameter : layout.parameters) {
            if ((parameter.flags & CORDON_VARIABLE_DAY) != 0) {
                parameter.unit = calendar.reworded(parameter.unit);
            }
        }
        return;
    }
    if (is_model) {
        layout.horizon = 0;
        if (notes != nullptr) {
            notes->note(
                fmt::format("{0} does not read time_unit. All its rates are taken to be per "
                            "{1} and its times in {1}s, those in its code too.",
                            block.plugin().label(), unit));
        }
    }
    for (auto* variables :
         {&layout.parameters, &layout.states, &layout.controls, &layout.outputs, &layout.metrics}) {
        for (Variable& variable : *variables) {
            variable.unit = calendar.reworded(variable.unit);
            variable.title = calendar.reworded(variable.title);
        }
    }
}

} // namespace cordon

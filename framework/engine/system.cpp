#include "engine/system.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

namespace cordon {
namespace {

/// Policies that drive "release.young" but not "release.old" have probably forgotten a group.
void warn_of_idle_controls(const System& system, Notes& notes) {
    const std::vector<Variable>& controls = system.model().layout().controls;
    std::map<std::string, std::array<std::vector<std::string>, 2>> families;
    for (std::size_t row = 0; row < controls.size(); ++row) {
        const std::string& name = controls[row].name;
        families[name.substr(0, name.find('.'))][system.drives(row) ? 1 : 0].push_back(name);
    }
    for (const auto& [family, names] : families) {
        const auto& [idle, driven] = names;
        // A policy with one control is aimed at one group on purpose.
        const bool broad = std::ranges::any_of(
            system.policies(), [](const Part& policy) { return policy.targets.size() > 1; });
        if (broad && !idle.empty() && !driven.empty()) {
            notes.warn(fmt::format("A policy drives {} but none drives {}, which stays neutral.",
                                   in_quotes(driven.front()), in_quotes(idle.front())));
        }
    }
}

/// States, controls and outputs share expressions and the trajectory with each other, and with
/// time.
void check_model_names(const Part& model) {
    std::set<std::string> taken{"t", "day", "date", "case"};
    const Layout& layout = model.layout();
    for (const auto* variables : {&layout.states, &layout.controls, &layout.outputs}) {
        for (const Variable& variable : *variables) {
            if (!taken.insert(variable.name).second) {
                throw InputError(model.block().where(),
                                 fmt::format("in {}, the name {} would stand for two things",
                                             model.block().plugin().label(),
                                             in_quotes(variable.name)),
                                 "Give each state, control and output its own name, other than t, "
                                 "day, date and case.");
            }
        }
    }
}

/// Says which of the solver's settings have no effect.
void warn_of_idle_solver_settings(const Layout& model, const Solver& solver, Notes& notes) {
    if (model.daily && (solver.method != Solver{}.method || solver.max_step < infinity)) {
        notes.warn("The model moves a whole day at a time, so solver.method, solver.step and "
                   "solver.max_step have no effect.");
    } else if (solver.method == Solver::Method::euler && solver.max_step < solver.step) {
        notes.warn("Euler's method takes steps of solver.step, so solver.max_step has no effect. "
                   "Shorten solver.step instead.");
    }
}

} // namespace

System::System(const Blueprint& blueprint, Environment environment)
    : values_(environment.calendar()), dynamic_count_(1 + blueprint.policies.size()),
      solver_(blueprint.solver), instruction_set_(environment.instruction_set),
      calendar_(environment.calendar()) {
    environment.values = &values_;
    values_.add_block("parameters", blueprint.parameters);
    values_.add_block("horizon", blueprint.horizon);
    for (const Block* block : blueprint.blocks()) {
        values_.add_block(block->path(), block->resolved());
    }
    for (const Block* block : blueprint.blocks()) {
        add(block->computed(values_, calendar_), environment);
        if (parts_.size() == 1 && blueprint.horizon.is_empty() && model().layout().horizon > 0) {
            values_.add_number("horizon", model().layout().horizon);
        }
    }
    check_model_names(model());
    if (environment.notes != nullptr) {
        warn_of_idle_controls(*this, *environment.notes);
        warn_of_idle_solver_settings(model().layout(), solver_, *environment.notes);
    }
    if (solver_.is_stochastic()) {
        inputs_.push_back({{.name = "replicate", .title = "Replicate"}, blueprint.model.where()});
    }
    add_parameters(blueprint.parameters);
    add_horizon(blueprint);
    link_formulas(blueprint);
    find_namesakes(environment.notes);
}

std::string System::describe_state(std::size_t row) const {
    const Plugin& plugin = model().block().plugin();
    return fmt::format("{} in {} ({})", in_quotes(model().layout().states[row].name),
                       plugin.label(), plugin.file.filename().string());
}

bool System::drives(std::size_t control) const {
    return std::ranges::any_of(policies(), [&](const Part& policy) {
        return std::ranges::count(policy.targets, control) > 0;
    });
}

void System::add(const Block& block, const Environment& environment) {
    Part part{std::make_unique<Instance>(block, environment), totals_, {}};
    part.first.parameters = inputs_.size();
    const Layout& layout = part.layout();
    if (block.plugin().kind == PluginKind::policy) {
        connect(part);
    }
    for (const Variable& parameter : layout.parameters) {
        Input input{parameter, block.where(parameter.name)};
        input.is_borrowed = parameter.name.starts_with(ScenarioValues::borrowed_mark);
        input.name = block.path() + '.' + parameter.name;
        if ((parameter.flags & CORDON_VARIABLE_LEVEL) != 0 && !part.targets.empty()) {
            input.range = model().layout().controls[part.targets.front()].range;
            // Zero is how a level that is left at its default says "no measure".
            input.range.minimum =
                input.value == 0 ? std::min(input.range.minimum, 0.0) : input.range.minimum;
        }
        check_range(input.range, input.value, parameter.name, input.where);
        values_.add_number(input.name, input.value);
        inputs_.push_back(std::move(input));
    }
    if (parts_.size() < dynamic_count_) {
        totals_.memory += layout.memory_count;
        totals_.outputs += layout.outputs.size();
        totals_.signals += parts_.empty() ? 0 : layout.signals.size();
        totals_.indicators += layout.indicator_count;
        totals_.levels += part.targets.size();
    }
    parts_.push_back(std::move(part));
}

void System::connect(Part& policy) const {
    std::vector<std::string> names;
    for (const Variable& control : model().layout().controls) {
        names.push_back(control.name);
    }
    for (const Variable& control : policy.layout().controls) {
        const auto target = match_name(control.name, names);
        if (!target) {
            throw InputError(policy.block().where("control"),
                             fmt::format("{} drives {}, which {} never reads",
                                         policy.block().plugin().label(), in_quotes(control.name),
                                         model().block().plugin().label()),
                             names.empty() ? "The model reads no control; use " +
                                                 in_quotes(control.name) + " in its equations."
                                           : suggest(control.name, names));
        }
        policy.targets.push_back(*target);
    }
}

} // namespace cordon

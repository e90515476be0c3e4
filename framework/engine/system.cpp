#include "engine/system.hpp"

#include "chance/streams.hpp"
#include "core/limits.hpp"
#include "core/name_set.hpp"
#include "core/text.hpp"
#include "engine/each.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <map>

namespace cordon {
namespace {

/// With this many groups, one run fills five vectors, and 16 runs would leave the first-level
/// cache.
constexpr std::size_t least_groups_alone = 40;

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
        const bool broad = std::ranges::any_of(system.policies(), [](const Part& policy) {
            return policy.layout().controls.size() > 1;
        });
        if (broad && !idle.empty() && !driven.empty()) {
            notes.warn(fmt::format("A policy drives {} but none drives {}, which stays neutral.",
                                   in_quotes(driven.front()), in_quotes(idle.front())));
        }
    }
}

/// Levels that add up are amounts, such as doses a day, and its writer may have meant them in all.
void warn_of_repeated_amounts(const System& system, Notes& notes) {
    for (const Part& policy : system.policies()) {
        const std::size_t cells = policy.targets.size();
        if (policy.layout().controls.size() == 1 && cells > 1 &&
            system.model().layout().controls[policy.targets[0].control].combine == Combine::sum) {
            notes.note(fmt::format("{} gives its whole level to each of {} groups of {}, and does "
                                   "not share it out among them.",
                                   policy.block().path(), cells,
                                   in_quotes(policy.layout().controls[0].name)));
        }
    }
}

/// States, controls and outputs share expressions and the trajectory with each other, and with
/// time.
void check_model_names(const Part& model) {
    constexpr std::array reserved{"t", "day", "date", "case"};
    const Layout& layout = model.layout();
    NameSet taken(reserved.size() + layout.states.size() + layout.controls.size() +
                  layout.outputs.size());
    for (const char* name : reserved) {
        taken.insert(name);
    }
    for (const auto* variables : {&layout.states, &layout.controls, &layout.outputs}) {
        for (const Variable& variable : *variables) {
            if (!taken.insert(variable.name)) {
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
    if (solver.method == Solver::Method::binomial) {
        if (model.daily && solver.step != 0 && solver.step != 1) {
            notes.warn("The model moves a whole day at a time, so solver.step has no effect.");
        }
        if (solver.max_step < infinity) {
            notes.warn("Binomial steps are of solver.step, so solver.max_step has no effect.");
        }
    } else if (model.daily && (solver.method != Solver{}.method || solver.max_step < infinity)) {
        notes.warn("The model moves a whole day at a time, so solver.method, solver.step and "
                   "solver.max_step have no effect.");
    } else if (solver.method == Solver::Method::euler && solver.max_step < solver.step) {
        notes.warn("Euler's method takes steps of solver.step, so solver.max_step has no effect. "
                   "Shorten solver.step instead.");
    }
}

} // namespace

System::System(const Blueprint& blueprint, Environment environment)
    : values_(environment.calendar()), solver_(blueprint.solver),
      instruction_set_(environment.instruction_set), calendar_(environment.calendar()) {
    environment.values = &values_;
    values_.add_block("parameters", blueprint.parameters);
    values_.add_block("horizon", blueprint.horizon);
    for (const Block* block : blueprint.blocks()) {
        values_.add_block(block->path(), block->resolved());
    }
    add_model(blueprint.model, environment);
    if (blueprint.horizon.is_empty() && model().layout().horizon > 0) {
        values_.add_number("horizon", model().layout().horizon);
    }
    for (const Block& policy : blueprint.policies) {
        add_policy(policy, environment);
    }
    for (const ObjectiveRequest& objective : blueprint.objectives) {
        parts_.push_back({create(objective.block, environment), totals_});
        add_inputs(parts_.back());
    }
    check_model_names(model());
    if (environment.notes != nullptr) {
        warn_of_idle_controls(*this, *environment.notes);
        warn_of_repeated_amounts(*this, *environment.notes);
        warn_of_idle_solver_settings(model().layout(), solver_, *environment.notes);
    }
    if (solver_.is_stochastic()) {
        flows_.emplace(*model().instance, solver_, environment);
        inputs_.push_back({{.name = "replicate",
                            .title = "Replicate",
                            .value = 1,
                            .range = {0, chance::replicate_limit - 1}},
                           blueprint.model.where()});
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

std::string System::describe(const Part& part) const {
    const std::string labels = join(dimensions().titles(part.group));
    return fmt::format("{} ({}{})", part.block().plugin().label(), part.block().path(),
                       labels.empty() ? "" : ", " + labels);
}

std::shared_ptr<Instance> System::create(const Block& block, const Environment& environment) {
    return std::make_shared<Instance>(block.computed(values_, calendar_), environment);
}

void System::add_model(const Block& block, const Environment& environment) {
    add({create(block, environment), totals_});
    const RowShapes& shapes = model().layout().shapes;
    dimensions_.emplace(shapes);
    driven_.resize(model().layout().controls.size());
    runs_alone_ = shapes.takes_one_lane &&
                  std::ranges::any_of(shapes.arrays, [&](const RowShapes::Array& array) {
                      return array.rows == RowShapes::List::states &&
                             shapes.cells(array.dimensions) >= least_groups_alone;
                  });
}

void System::add_policy(const Block& block, const Environment& environment) {
    std::optional<std::size_t> clock;
    if (const Node* const every = block.every()) {
        const std::string path = block.path_of("every");
        const double days = values_.evaluate(path, *every);
        check_range(positive, days, "every", every->where);
        clock = add_input(
            {{path, "Time between decisions", calendar_.unit_name() + 's', 0, {}, days, positive},
             every->where});
    }
    const Node* const each = block.each();
    if (each == nullptr) {
        return add({.instance = create(block, environment), .first = totals_, .clock = clock});
    }
    if (!each->is_scalar()) {
        each->refuse("\"each\" takes the name of one dimension",
                     "Write it as in \"each: region\". For a second one, add a policy a label.");
    }
    const auto dimension = static_cast<std::size_t>(std::countr_zero(dimensions().read(*each)));
    const std::vector<Block> blocks = blocks_by_label(block, dimensions(), dimension, environment);
    std::shared_ptr<Instance> instance;
    for (std::size_t label = 0; const Group& group : dimensions().groups(1U << dimension)) {
        instance = label < blocks.size() ? create(blocks[label++], environment) : instance;
        const Layout& layout = instance->layout();
        if ((layout.parameters.size() + layout.memory_count) * dimensions().cells(1U << dimension) >
            limits::terms.value()) {
            throw over_limit(limits::terms, each->where,
                             "the policy's values for all the labels are",
                             "Give it fewer pieces or steps.");
        }
        add({.instance = instance, .first = totals_, .group = group, .clock = clock});
    }
}

void System::add(Part part) {
    const Layout& layout = part.layout();
    const bool is_policy = !parts_.empty();
    if (is_policy) {
        connect(part);
        totals_.signals += layout.signals.size();
        totals_.levels += layout.controls.size();
    }
    add_inputs(part);
    totals_.memory += layout.memory_count * (is_policy ? policy_padding() : 1);
    totals_.outputs += layout.outputs.size();
    totals_.indicators += part.indicator_count();
    parts_.push_back(std::move(part));
    dynamic_count_ = parts_.size();
}

std::size_t System::add_input(Input input) {
    values_.add_number(input.name, input.value);
    inputs_.push_back(std::move(input));
    return inputs_.size() - 1;
}

void System::add_inputs(Part& part) {
    const Block& block = part.block();
    part.first.parameters = inputs_.size();
    for (const Variable& parameter : part.layout().parameters) {
        std::string path = block.path_of(parameter.name);
        if (part.group.axes != 0) {
            if (const auto [shared, is_new] = policy_inputs_.try_emplace(path, inputs_.size());
                !is_new) {
                part.inputs.push_back(shared->second);
                continue;
            }
        }
        Input input{parameter, block.where(parameter.name)};
        input.is_borrowed = parameter.name.starts_with(ScenarioValues::borrowed_mark);
        input.name = std::move(path);
        if ((parameter.flags & CORDON_VARIABLE_LEVEL) != 0 && !part.targets.empty()) {
            input.range = model().layout().controls[part.targets.front().control].range;
            // Zero is how a level that is left at its default says "no measure".
            input.range.minimum =
                input.value == 0 ? std::min(input.range.minimum, 0.0) : input.range.minimum;
        }
        check_range(input.range, input.value, parameter.name, input.where);
        part.inputs.push_back(add_input(std::move(input)));
    }
}

void System::connect(Part& policy) {
    for (std::size_t level = totals_.levels; const Variable& control : policy.layout().controls) {
        for (const std::size_t row : controls_named(control.name, policy)) {
            policy.targets.push_back({level, row});
            driven_[row] = true;
        }
        ++level;
    }
}

/// A control with dimensions stands for all of its cells that have the labels in its name, and the
/// policy's own.
std::vector<std::size_t> System::controls_named(const std::string& name, const Part& policy) const {
    const Layout& layout = model().layout();
    const auto refuse = [&](const std::string& cause, const std::string& remedy) {
        throw InputError(policy.block().where("control"), cause, remedy);
    };
    const auto require_own_label = [&](bool has_it) {
        if (!has_it) {
            const std::string dimension = dimensions().names(policy.group.axes).front();
            refuse(fmt::format("the policy runs for each {}, but {} is one control for them all",
                               dimension, in_quotes(name)),
                   fmt::format(
                       "Drive a control that the model has by {0}, as in \"controls: "
                       "{{closure: {{by: {0}}}}}\", and name no {0} after it. Or remove \"each\".",
                       dimension));
        }
    };
    std::vector<std::string> names;
    std::vector<bool> is_in_array(layout.controls.size());
    for (const RowShapes::Array& array : layout.shapes.arrays) {
        if (array.rows != RowShapes::List::controls) {
            continue;
        }
        if (name == array.name || name.starts_with(array.name + '.')) {
            require_own_label((policy.group.axes & ~array.dimensions) == 0);
            const Group named =
                dimensions().read_labels(name.substr(std::min(name.size(), array.name.size() + 1)),
                                         array.dimensions, {}, refuse);
            require_own_label((named.axes & policy.group.axes) == 0);
            std::vector<std::size_t> rows;
            for (const Group& group :
                 dimensions().groups(array.dimensions & ~named.axes & ~policy.group.axes,
                                     named.and_also(policy.group))) {
                rows.push_back(array.first + dimensions().cell(group, array.dimensions));
            }
            return rows;
        }
        names.push_back(array.name);
        std::fill_n(is_in_array.begin() + static_cast<std::ptrdiff_t>(array.first),
                    dimensions().cells(array.dimensions), true);
    }
    std::vector<std::string> plain;
    for (std::size_t row = 0; row < layout.controls.size(); ++row) {
        plain.push_back(layout.controls[row].name);
        if (!is_in_array[row]) {
            names.push_back(plain.back());
        }
    }
    const auto row = match_name(name, plain);
    if (!row) {
        refuse(fmt::format("{} drives {}, which {} never reads", policy.block().plugin().label(),
                           in_quotes(name), model().block().plugin().label()),
               names.empty()
                   ? "The model reads no control; use " + in_quotes(name) + " in its equations."
                   : suggest(name, names));
    }
    require_own_label(policy.group.axes == 0);
    return {row.value_or(0)};
}

} // namespace cordon

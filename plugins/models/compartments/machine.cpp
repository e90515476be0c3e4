#include "models/compartments/machine.hpp"

#include "models/compartments/rows.hpp"
#include "models/compartments/spectral_radius.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::compartments {

Machine::Machine(const Setup& setup, Layout& layout)
    : layout_(layout), model_(setup, layout), program_(setup) {
    layout.daily = model_.daily;
    layout.controls.clear();
    Equations equations(model_, program_, layout);
    std::vector<Term> advance = equations.changes();
    for (std::size_t row = 0; model_.daily && row < advance.size(); ++row) {
        advance[row] = program_.combine(program_.input(state_bank, row), '+', advance[row]);
    }
    const std::size_t acting = layout.controls.size();
    outputs_ = program_.compile(declare_rows(setup, model_, program_, equations, layout));
    advance_ = program_.compile(advance);
    compile_start(equations);
    latches_ = equations.finish();
    watch_ = program_.compile(latches_.watched());
    watch_one_ = program_.compile(latches_.watched());

    for (const Variable& control : layout.controls) {
        if (neutral_controls_.size() >= acting) {
            setup.warn("no flow reads the control " + quote(control.name) +
                       ", so a policy on it leaves the epidemic as it is.");
        }
        neutral_controls_.push_back(control.value);
    }
    note_doubts(setup, equations);
    note_contacts(setup);
}

void Machine::compile_start(Equations& equations) {
    std::vector<Term> terms;
    for (const Compartment& compartment : model_.compartments) {
        for (std::size_t group = 0; group < model_.groups.size(); ++group) {
            terms.push_back(equations.value(compartment, {group, true}).term);
        }
    }
    for (const auto& [term, row] : equations.stored()) {
        terms.push_back(term);
        stored_rows_.push_back(row);
    }
    start_ = program_.compile(terms);
    for (const Radius& radius : equations.radii()) {
        radii_.push_back({radius, program_.compile(radius.entries)});
    }
}

/// A mistyped path in a sweep or in --set adds a name that nothing reads.
void Machine::note_doubts(const Setup& setup, const Equations& equations) {
    for (const Definition& parameter : model_.parameters) {
        const bool is_given = parameter.entries.front().parameter.has_value();
        if (is_given && !equations.is_read(parameter.name)) {
            unread_.push_back(parameter.name);
        }
    }
    for (const char* setting : {"series", "contacts"}) {
        for (const Value& item : setup[setting].items()) {
            if (!equations.is_read(item.key())) {
                unread_.push_back(item.key());
            }
        }
    }
    std::vector<bool> joined(model_.compartments.size());
    for (const Flow& flow : model_.flows) {
        for (const auto& end : {flow.from, flow.to}) {
            if (end) {
                joined[end->compartment] = true;
            }
        }
    }
    for (std::size_t index = 0; index < joined.size(); ++index) {
        if (!joined[index]) {
            setup.warn("no flow enters or leaves the compartment " +
                       quote(model_.compartments[index].name) + ". Check its spelling.");
        }
    }
}

/// Takes the groups' sizes from day 0, with the parameters as they are written.
void Machine::note_contacts(const Setup& setup) const {
    if (model_.contacts.empty()) {
        return;
    }
    std::vector<double> parameters(layout_.parameters.size());
    std::ranges::transform(layout_.parameters, parameters.begin(), &Variable::value);
    std::vector<double> memory(layout_.memory_count);
    std::vector<double> states(model_.state_count);
    start({0, 0, {parameters.data(), 1}, {}, {}, {memory.data(), 1}, {states.data(), 1}});
    std::vector<double> sizes(model_.groups.size());
    for (const Compartment& compartment : model_.compartments) {
        for (std::size_t group = 0; group < sizes.size(); ++group) {
            sizes[group] += states[compartment.row(group, 0)];
        }
    }
    for (const ContactMatrix& matrix : model_.contacts) {
        matrix.note_unless_reciprocal(setup, sizes);
    }
}

void Machine::start(const Lane& lane) const {
    for (const Series& series : model_.series) {
        series.start(lane, model_.daily);
    }
    one_lane_.load(parameter_bank, lane.parameters, layout_.parameters.size());
    one_lane_.load(memory_bank, lane.memory, layout_.memory_count);
    for (RadiusStep& step : radii_) {
        lane.memory[step.radius.row] = radius(step);
        one_lane_.load(memory_bank, lane.memory, layout_.memory_count);
    }
    const std::size_t groups = model_.groups.size();
    const Rows values =
        one_lane_.run(program_, start_, model_.compartments.size() * groups + stored_rows_.size());
    std::size_t next = 0;
    for (const Compartment& compartment : model_.compartments) {
        for (std::size_t group = 0; group < groups; ++group) {
            const double size = lane.out[compartment.row(group, 0)] = values[next++];
            if (!(size >= 0 && size < infinity)) {
                throw Refusal(compartment.in(group).path,
                              quote(model_.groups.name(compartment.name, group)) + " starts at " +
                                  (std::isnan(size) ? "an undefined value" : to_text(size)),
                              "An initial value must be a number, 0 or more.");
            }
        }
    }
    for (const std::size_t row : stored_rows_) {
        lane.memory[row] = values[next++];
    }
    // The host evaluates the flows before its first update, and a guard must hold by then.
    if (latches_.size() > 0) {
        const double day = 0;
        one_lane_.load(time_bank, Rows<const double>{&day, 1}, 1);
        one_lane_.load(state_bank, lane.out, model_.state_count);
        one_lane_.load(control_bank, Rows<const double>{neutral_controls_.data(), 1},
                       neutral_controls_.size());
        settle(lane);
    }
}

double Machine::radius(RadiusStep& step) const {
    std::vector<double> matrix(step.radius.entries.size());
    const Rows entries = one_lane_.run(program_, step.routine, matrix.size());
    for (std::size_t cell = 0; cell < matrix.size(); ++cell) {
        matrix[cell] = entries[cell];
        if (!(matrix[cell] >= 0 && matrix[cell] < infinity)) {
            throw Refusal(step.radius.path,
                          "the matrix in spectral_radius has a negative or undefined entry",
                          "Look for a negative parameter, or a division by zero.");
        }
    }
    if (matrix != step.matrix) {
        step.answer = spectral_radius(matrix, model_.groups.size());
        step.matrix = std::move(matrix);
    }
    return step.answer;
}

double Machine::update(const Lane& lane) const {
    double next = infinity;
    for (const Series& series : model_.series) {
        next = std::min(next, series.update(lane, lane.t, model_.daily));
    }
    if (latches_.size() > 0) {
        one_lane_.load(time_bank, Rows<const double>{&lane.t, 1}, 1);
        one_lane_.load(parameter_bank, lane.parameters, layout_.parameters.size());
        one_lane_.load(state_bank, lane.states, model_.state_count);
        one_lane_.load(control_bank, lane.inputs, neutral_controls_.size());
        settle(lane);
    }
    return next;
}

/// A latch may read earlier ones, but never a later one, so each pass settles at least one more.
void Machine::settle(const Lane& lane) const {
    for (std::size_t pass = 0; pass < latches_.size(); ++pass) {
        one_lane_.load(memory_bank, lane.memory, layout_.memory_count);
        const Rows watched = one_lane_.run(program_, watch_one_, latches_.watched().size());
        if (!latches_.settle(watched, lane.memory)) {
            return;
        }
    }
}

} // namespace cordon::compartments

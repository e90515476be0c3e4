#include "models/compartments/machine.hpp"

#include "models/compartments/diagnosis.hpp"
#include "models/compartments/rows.hpp"
#include "models/compartments/warnings.hpp"

#include <cordon/abi/diagnosis.h>

#include <algorithm>
#include <cmath>

namespace cordon::compartments {

Machine::Machine(const Setup& setup, Layout& layout)
    : setup_(setup), layout_(layout), model_(setup, layout), program_(setup), terms_(program_),
      equations_(setup, model_, terms_, layout) {
    layout.daily = model_.daily;
    layout.controls.clear();
    Equations& equations = equations_;
    transitions_ = equations.transitions();
    std::vector<Term> advance = net_changes(transitions_, model_.state_count, terms_);
    for (std::size_t row = 0; model_.daily && row < advance.size(); ++row) {
        advance[row] = terms_.combine(terms_.input(state_bank, row), '+', advance[row]);
    }
    const std::size_t acting = layout.controls.size();
    const std::vector<Term> outputs = declare_rows(setup, model_, terms_, equations, layout);
    compile_start(equations);
    equations.finish();

    const Rewriter& rewriter = equations.rewriter();
    latches_ = rewriter.latches();
    latch_terms_ = rewriter.latch_terms();
    solved_rows_ = rewriter.solved_rows();
    guards_ = Guards(rewriter.guards(), transitions_, advance, terms_, program_, model_.daily);
    radii_ = Radii(equations.radii(), model_.groups.size(), program_);
    advance_ = compile(advance);
    outputs_ = compile(outputs);
    watch_ = compile(latches_.watched());
    watch_one_ = compile(latches_.watched());

    for (const Variable& control : layout.controls) {
        if (neutral_controls_.size() >= acting) {
            setup.warn("no flow reads the control " + quote(control.name) +
                       ", so a policy on it leaves the epidemic as it is.");
        }
        neutral_controls_.push_back(control.value);
    }
    unread_ = find_unread(setup, model_, equations);
    warn_of_flows(setup, model_, terms_, equations);
    warn_of_stages(setup, model_, terms_, equations);
    note_contacts(setup);
}

Machine::Routine Machine::compile(std::span<const Term> terms) const {
    Routine routine{program_.compile(terms), terms.size()};
    for (const Term term : terms) {
        const Traits& traits = terms_[term].traits;
        routine.reads_solved |= traits.reads_guard || traits.reads_radius;
        routine.reads_radii |= traits.reads_radius;
    }
    return routine;
}

void Machine::compile_start(Equations& equations) {
    std::vector<Term> terms;
    for (const Compartment& compartment : model_.compartments) {
        for (std::size_t group = 0; group < model_.groups.size(); ++group) {
            terms.push_back(equations.initial_value(compartment, group));
        }
    }
    for (const auto& [term, row] : equations.stored()) {
        terms.push_back(term);
        stored_rows_.push_back(row);
    }
    start_ = compile(terms);
}

std::vector<double> Machine::written_start() const {
    std::vector<double> parameters(layout_.parameters.size());
    std::ranges::transform(layout_.parameters, parameters.begin(), &Variable::value);
    std::vector<double> memory(layout_.memory_count);
    std::vector<double> states(model_.state_count);
    start({0, 0, {parameters.data(), 1}, {}, {}, {memory.data(), 1}, {states.data(), 1}});
    return states;
}

void Machine::note_contacts(const Setup& setup) const {
    if (model_.contacts.empty()) {
        return;
    }
    const std::vector<double> states = written_start();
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

void Machine::solve(const Routine& routine, Banks& banks, std::size_t lanes) const {
    solved_.resize(solved_rows_ * lanes);
    banks[solved_bank] = solved_.data();
    // A matrix may read a guard, but not the other way round.
    guards_.solve(program_, banks, lanes, solved_.data());
    if (routine.reads_radii) {
        radii_.solve(program_, banks, lanes, solved_.data());
    }
}

void Machine::solve_and_run(const Routine& routine, Banks& banks, std::size_t lanes,
                            double* out) const {
    solve(routine, banks, lanes);
    program_.run(routine.number, lanes, banks.data(), out);
    if (&routine == &advance_) {
        guards_.remove_rounding(lanes, out);
    }
}

Rows<const double> Machine::run_one(const Routine& routine) const {
    if (routine.reads_solved) {
        solve(routine, one_lane_.banks(), OneLane::width);
    }
    return one_lane_.run(program_, routine.number, routine.rows);
}

void Machine::start(const Lane& lane) const {
    for (const Series& series : model_.series) {
        series.start(lane, model_.daily);
    }
    one_lane_.load(parameter_bank, lane.parameters, layout_.parameters.size());
    radii_.start(program_, lane, one_lane_, layout_.memory_count);
    const Rows values = run_one(start_);
    std::size_t next = 0;
    for (const Compartment& compartment : model_.compartments) {
        for (std::size_t group = 0; group < model_.groups.size(); ++group) {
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
    // The host evaluates the flows before its first update, and the latches must be right by then.
    if (latches_.size() > 0) {
        Lane first = lane;
        first.t = 0;
        first.states = {lane.out.first_row, lane.out.row_stride};
        first.inputs = {neutral_controls_.data(), 1};
        settle(first);
    }
}

double Machine::update(const Lane& lane) const {
    double next = infinity;
    for (const Series& series : model_.series) {
        next = std::min(next, series.update(lane, lane.t, model_.daily));
    }
    if (latches_.size() > 0) {
        settle(lane);
    } else if (model_.daily) {
        guards_.update(lane);
    }
    return next;
}

/// All but the memory.
void Machine::load(const Lane& lane) const {
    one_lane_.load(time_bank, Rows<const double>{&lane.t, 1}, 1);
    one_lane_.load(parameter_bank, lane.parameters, layout_.parameters.size());
    one_lane_.load(state_bank, lane.states, model_.state_count);
    one_lane_.load(control_bank, lane.inputs, neutral_controls_.size());
}

/// A latch may read others, so the passes go on until none changes. Each settles at least one more.
void Machine::settle(const Lane& lane) const {
    load(lane);
    for (std::size_t pass = 0; pass < latches_.size(); ++pass) {
        one_lane_.load(memory_bank, lane.memory, layout_.memory_count);
        if (!latches_.settle(run_one(watch_one_), lane.memory)) {
            return;
        }
    }
}

std::string Machine::explain(const Lane& lane, std::uint32_t symptom, std::size_t row) const {
    if (!rates_) {
        std::vector<Term> rates(transitions_.size());
        std::ranges::transform(transitions_, rates.begin(), &Transition::rate);
        rates_ = compile(rates);
    }
    load(lane);
    one_lane_.load(memory_bank, lane.memory, layout_.memory_count);
    const auto rates_at = [&](double t, std::span<const double> states) {
        one_lane_.load(time_bank, Rows<const double>{&t, 1}, 1);
        one_lane_.load(state_bank, Rows<const double>{states.data(), 1}, states.size());
        const Rows values = run_one(*rates_);
        std::vector<double> rates(transitions_.size());
        for (std::size_t index = 0; index < rates.size(); ++index) {
            rates[index] = values[index];
        }
        return rates;
    };
    const Diagnosis diagnosis(model_, terms_, equations_.amounts(), transitions_, lane, rates_at);
    switch (symptom) {
    case CORDON_SYMPTOM_BELOW_MINIMUM: return diagnosis.below_zero(row);
    case CORDON_SYMPTOM_NOT_FINITE: return diagnosis.not_finite();
    case CORDON_SYMPTOM_STIFF: return diagnosis.stiff();
    case CORDON_SYMPTOM_ENDLESS_SWITCHING: return diagnosis.endless_switching(latch_terms_.at(row));
    default: return {};
    }
}

} // namespace cordon::compartments

#include "models/compartments/machine.hpp"

#include "models/compartments/diagnosis.hpp"
#include "models/compartments/rows.hpp"
#include "models/compartments/warnings.hpp"

#include <cordon/abi/diagnosis.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace cordon::compartments {

Machine::Machine(const Setup& setup, Layout& layout)
    : setup_(setup), layout_(layout), model_(setup, layout), program_(setup),
      terms_(program_, model_.dimensions), equations_(setup, model_, terms_, layout),
      solver_(program_, model_.dimensions) {
    const Axes all = model_.dimensions.all();
    layout.daily = model_.daily;
    layout.any_time_unit = true;
    layout.controls.clear();
    transitions_ = equations_.transitions();
    std::vector<Term> advance = equations_.transport().net_changes(transitions_);
    for (std::size_t array = 0; array < advance.size(); ++array) {
        const Term states = terms_.input(state_bank, array * model_.dimensions.cells(), all);
        advance[array] = terms_.spread(
            model_.daily ? terms_.combine(states, '+', advance[array]) : advance[array], all);
    }
    for (std::size_t index = 0; index < model_.events.size(); ++index) {
        events_.push_back({Occurrence(setup, model_, index, equations_, terms_, layout)});
    }
    const std::size_t acting = layout.controls.size();
    const std::vector<Term> outputs = declare_rows(setup, model_, terms_, equations_, layout);
    compile_start();
    equations_.finish();
    fingerprint_row_ = stored_rows_.empty() ? 0 : layout.memory_count++;

    latches_ = equations_.rewriter().latches();
    guards_ =
        Guards(equations_.rewriter().guards(), model_, transitions_, advance, terms_, program_);
    advance_ = compile(advance);
    outputs_ = compile(outputs);
    watch_ = compile(latches_.watched());
    for (CompiledEvent& event : events_) {
        event.condition = compile(event.occurrence.condition());
        event.values = compile(event.occurrence.values());
    }
    for (const Queue& queue : equations_.queues()) {
        queues_.push_back(
            {Allotter(queue.allotment, model_.dimensions), compile(queue.allotment.inputs)});
    }

    for (const Variable& control : layout.controls) {
        if (neutral_controls_.size() >= acting) {
            setup.warn("no flow reads the control " +
                       quote(control.name.substr(0, control.name.find('.'))) +
                       ", so a policy on it leaves the epidemic as it is.");
        }
        neutral_controls_.push_back(control.value);
    }
    unread_ = find_unread(setup, model_, equations_);
    warn_of_flows(setup, model_, terms_, layout, equations_);
    warn_of_stages(setup, model_, terms_, equations_);
    question_contacts();
}

Machine::Routine Machine::compile(std::span<const Term> terms) const {
    Routine routine{program_.compile(terms)};
    for (const Term term : terms) {
        routine.rows += terms_.cells(term);
        routine.reads_guards |= terms_[term].traits.reads_guard;
    }
    routine.solved = solver_.prepare(terms, equations_.solved(), terms_);
    return routine;
}

void Machine::compile_start() {
    std::vector<Term> terms;
    terms.reserve(model_.compartments.size());
    for (const Compartment& compartment : model_.compartments) {
        terms.push_back(
            terms_.spread(equations_.initial_value(compartment), model_.dimensions.all()));
    }
    for (const auto& [term, first] : equations_.stored()) {
        terms.push_back(term);
        for (std::size_t cell = 0, count = terms_.cells(term); cell < count; ++cell) {
            stored_rows_.push_back(first + cell);
        }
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

void Machine::question_contacts() const {
    if (model_.contacts.empty()) {
        return;
    }
    const Dimensions& dimensions = model_.dimensions;
    const std::vector<double> states = written_start();
    for (const Mixing& matrix : model_.contacts) {
        std::vector<double> sizes(dimensions[matrix.dimension()].size());
        const std::size_t stride =
            dimensions.cells(dimensions.all() & ~(axis(matrix.dimension() + 1) - 1));
        for (std::size_t row = 0; row < states.size(); ++row) {
            sizes[row / stride % sizes.size()] += states[row];
        }
        matrix.question(setup_, dimensions, sizes);
    }
}

void Machine::solve(const Routine& routine, Banks& banks, std::size_t lanes) const {
    guard_values_.resize(equations_.rewriter().guard_rows() * lanes);
    solved_.resize(equations_.solved_rows() * lanes);
    banks[guard_bank] = guard_values_.data();
    banks[solved_bank] = solved_.data();
    const auto solve_all = [&](const Routine& reader) {
        for (const std::size_t index : reader.solved) {
            solver_.solve(index, banks, lanes, solved_.data());
        }
    };
    if (routine.reads_guards) {
        // The guards' balances read what the flows do, and any solved value may read a guard.
        guards_.begin(banks, lanes, guard_values_.data());
        solve_all(advance_);
        guards_.solve(program_, banks, lanes, guard_values_.data());
    }
    solve_all(routine);
}

void Machine::solve_and_run(const Routine& routine, Banks& banks, std::size_t lanes,
                            double* out) const {
    solve(routine, banks, lanes);
    program_.run(routine.number, lanes, banks.data(), out);
    if (&routine == &advance_ && routine.reads_guards) {
        guards_.remove_rounding(lanes, out);
    }
}

Rows<const double> Machine::run_one(const Routine& routine) const {
    if (routine.reads_guards || !routine.solved.empty()) {
        solve(routine, one_lane_.banks(), 1);
    }
    return one_lane_.run(program_, routine.number, routine.rows);
}

double Machine::fingerprint(const Lane& lane) const {
    std::uint64_t hash = 0;
    for (std::size_t row = 0; row < layout_.parameters.size(); ++row) {
        // 2^64 over the golden ratio, as in Knuth's multiplicative hashing.
        hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(lane.parameters[row])) *
               0x9E37'79B9'7F4A'7C15U;
    }
    return static_cast<double>(hash >> 11U);
}

Rows<const double> Machine::run_start(const Lane& lane) const {
    one_lane_.load(parameter_bank, lane.parameters, layout_.parameters.size());
    one_lane_.load(memory_bank, lane.memory, layout_.memory_count);
    const Rows values = run_one(start_);
    std::size_t next = start_.rows - stored_rows_.size();
    for (const std::size_t row : stored_rows_) {
        lane.memory[row] = values[next++];
    }
    if (by_chance_ && !stored_rows_.empty()) {
        lane.memory[fingerprint_row_] = fingerprint(lane);
    }
    return values;
}

void Machine::start(const Lane& lane) const {
    for (const Series& series : model_.series) {
        series.start(lane, model_.daily);
    }
    if (const auto row = equations_.chance_row()) {
        lane.memory[*row] = by_chance_ ? 1 : 0;
    }
    const Rows values = run_start(lane);
    std::size_t next = 0;
    for (const Compartment& compartment : model_.compartments) {
        for (std::size_t cell = 0; cell < compartment.cells; ++cell) {
            const double size = lane.out[compartment.row(0, cell)] = values[next++];
            if (!(size >= 0 && size < infinity)) {
                const Slice slice = model_.dimensions.slice_of(model_.dimensions.all(), cell);
                throw Refusal(compartment.entry.in(slice).path,
                              quote(model_.dimensions.name(compartment.name, slice)) +
                                  " starts at " +
                                  (std::isnan(size) ? "an undefined value" : to_text(size)),
                              "An initial value must be a number, 0 or more.");
            }
        }
    }
    for (const CompiledEvent& event : events_) {
        event.occurrence.start(lane.memory);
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
    // A stochastic run may go on from the memory of a filter's, whose parameters were others.
    if (by_chance_ && !stored_rows_.empty() && lane.memory[fingerprint_row_] != fingerprint(lane)) {
        run_start(lane);
    }
    double next = infinity;
    for (const Series& series : model_.series) {
        next = std::min(next, series.update(lane, lane.t, model_.daily));
    }
    for (const CompiledEvent& event : events_) {
        // One that is due now is about to be fired, and the model is then updated again.
        const double day = event.occurrence.next_day(lane.memory);
        next = day > lane.t ? std::min(next, day) : next;
    }
    if (latches_.size() > 0) {
        settle(lane);
    } else if (model_.daily) {
        guards_.update(lane);
    }
    return next;
}

const char* Machine::fire(const Lane& lane, EventSink sink) const {
    bool is_loaded = false;
    const auto run_loaded = [&](const Routine& routine) {
        if (routine.rows > 0 && !std::exchange(is_loaded, true)) {
            load(lane);
        }
        return routine.rows > 0 ? run_one(routine) : Rows<const double>{};
    };
    for (CompiledEvent& event : events_) {
        Occurrence& occurrence = event.occurrence;
        if (occurrence.is_due(lane, run_loaded(event.condition))) {
            occurrence.apply(run_loaded(event.values), sink);
            return occurrence.name();
        }
    }
    return nullptr;
}

void Machine::load(const Lane& lane) const {
    one_lane_.load(time_bank, Rows<const double>{&lane.t, 1}, 1);
    one_lane_.load(parameter_bank, lane.parameters, layout_.parameters.size());
    one_lane_.load(state_bank, lane.states, model_.state_count);
    one_lane_.load(control_bank, lane.inputs, neutral_controls_.size());
    one_lane_.load(memory_bank, lane.memory, layout_.memory_count);
}

/// A latch may read others, so the passes go on until none changes. Each settles at least one more.
/// A queue is lined up once the latches are right, and may change those that read it.
void Machine::settle(const Lane& lane) const {
    load(lane);
    const auto line_up = [&] {
        for (std::size_t index = 0; index < queues_.size(); ++index) {
            if (queues_[index].allotter.line_up(equations_.queues()[index],
                                                run_one(queues_[index].inputs), lane.memory)) {
                return true;
            }
        }
        return false;
    };
    for (std::size_t passes = (latches_.size() + 1) * (queues_.size() + 1) - 1; passes > 0;
         --passes) {
        if (!latches_.settle(run_one(watch_), lane.memory) && !line_up()) {
            return;
        }
        one_lane_.load(memory_bank, lane.memory, layout_.memory_count);
    }
}

std::string Machine::explain(const Lane& lane, std::uint32_t symptom, std::size_t row) const {
    std::vector<Term> terms;
    std::vector<Move> moves;
    std::size_t first = 0;
    for (const Transition& transition : transitions_) {
        const Flow& flow = model_.flows[transition.flow];
        terms.push_back(terms_.spread(transition.rate, model_.shape_of(flow)));
        for_each_move(model_, flow, transition,
                      [&](const Move& move) { moves.emplace_back(move).index += first; });
        first += terms_.cells(terms.back());
    }
    if (!rates_) {
        rates_ = compile(terms);
    }
    load(lane);
    const auto rates_at = [&, &routine = *rates_](double t, std::span<const double> states) {
        one_lane_.load(time_bank, Rows<const double>{&t, 1}, 1);
        one_lane_.load(state_bank, Rows<const double>{states.data(), 1}, states.size());
        const Rows values = run_one(routine);
        std::vector<double> rates(moves.size());
        std::ranges::transform(moves, rates.begin(),
                               [&](const Move& move) { return values[move.index]; });
        return rates;
    };
    const Diagnosis diagnosis(model_, terms_, equations_.amounts(), moves, lane, rates_at);
    switch (symptom) {
    case CORDON_SYMPTOM_BELOW_MINIMUM: return diagnosis.below_zero(row);
    case CORDON_SYMPTOM_NOT_FINITE: return diagnosis.not_finite();
    case CORDON_SYMPTOM_STIFF: return diagnosis.stiff();
    case CORDON_SYMPTOM_ENDLESS_SWITCHING:
        return diagnosis.endless_switching(equations_.rewriter().latch_terms().at(row));
    default: return {};
    }
}

} // namespace cordon::compartments

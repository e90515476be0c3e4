#include "models/compartments/events.hpp"

#include "models/compartments/counts.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::compartments {

namespace {

/// The dimensions along which every part of a sum differs: none in I + 1, where each group gets
/// one.
Axes shape_of_amount(Term term, const Terms& terms) {
    const Terms::Node& node = terms[term];
    if (node.kind != Terms::Kind::sum && node.kind != Terms::Kind::difference) {
        return terms.shape(term);
    }
    return terms.shape(node[0]) & terms.shape(node[1]);
}

} // namespace

Event read_event(const Setup& setup, Layout& layout, const Value& item, Description& model) {
    const char* const forms =
        "Write {day: 30, every: 365, flows: {S -> V: 0.6 * S}}. \"when: CONDITION\" may replace "
        "the days, and \"set: {X: VALUE}\" the flows.";
    const std::string subject = "the event " + quote(brief(item.key(), item));
    if (!item.is_map()) {
        item.refuse(subject + " must be a map", forms);
    }
    allow_keys(item, {"day", "every", "when", "flows", "set"}, "an event", forms);
    if (!item["day"].given() && (item["every"].given() || !item["when"].given())) {
        item.refuse(subject + (item["every"].given() ? R"( needs the first "day")"
                                                     : R"( needs "day" or "when")"),
                    forms);
    }
    const auto entry = [&](const Value& value, Domain domain, const std::string& title) -> Entry {
        if (value.is_number() || (value.is_date() && domain.flags == any_day.flags)) {
            const double number =
                value.is_date() ? day_of_date(setup, value.date(), value) : value.number();
            return {value.path(), layout.add_parameter(value.path(), number, domain,
                                                       title + " of " + item.key())};
        }
        return {value.path(), std::nullopt, value.text()};
    };
    Event event{item.key()};
    if (item["day"].given()) {
        event.day = entry(item["day"], {any_number, CORDON_VARIABLE_DAY},
                          setup.time_unit() == "day" ? "Day" : "Time");
    }
    if (item["every"].given()) {
        event.every = entry(item["every"], positive, "Interval");
    }
    if (item["when"].given()) {
        event.when = Entry{item["when"].path(), std::nullopt, item["when"].text()};
    }
    for (const char* key : {"flows", "set"}) {
        if (item[key].given() && !item[key].is_map()) {
            item[key].refuse(quote(key) + " must be a map", forms);
        }
    }
    event.flows = read_flows(item["flows"], model);
    for (const Value& setting : item["set"].items()) {
        const End end = model.end(setting.key(), setting.path());
        if (std::ranges::any_of(event.settings, [&](const auto& other) {
                return other.first.compartment == end.compartment && other.first.at.meets(end.at);
            })) {
            setting.refuse(subject + " sets " + quote(setting.key()) + " twice", "Keep one.");
        }
        if (!setting.given()) {
            setting.refuse(quote(setting.path()) + " has no value",
                           "Give a number or an expression.");
        }
        model.budget.spend_cells(setting.path(), model.dimensions.cells());
        event.settings.emplace_back(
            end, entry(setting, non_negative, setting.key() + " after the event"));
    }
    if (event.flows.empty() && event.settings.empty()) {
        item.refuse(subject + R"( needs "flows" or "set")", forms);
    }
    return event;
}

Occurrence::Occurrence(const Setup& setup, const Description& model, std::size_t index,
                       Equations& equations, Terms& terms, Layout& layout)
    : event_(&model.events[index]) {
    const auto fixed = [&](const std::optional<Entry>& entry) -> std::optional<std::size_t> {
        if (!entry) {
            return std::nullopt;
        }
        const Reading reading = equations.value(*entry, {Moment::start});
        if (reading.changes || reading.shape != 0) {
            throw Refusal(entry->path,
                          "an event's days must be the same for all groups, and fixed for the run",
                          "Use a condition in their place, as in when: t >= opening.");
        }
        return equations.store(reading.term);
    };
    day_ = fixed(event_->day);
    every_ = fixed(event_->every);
    if (event_->when) {
        const Term written = equations.value(*event_->when, {}).term;
        const Term holds = terms.formula("if(a, 1, 0)", written);
        if (!model.daily && !day_ &&
            terms.readers(equations.rewriter().instants()).contains(written)) {
            if (terms[written].traits.reads_time) {
                throw Refusal(
                    event_->when->path,
                    "an equality such as t == 10 lasts no time, so the event would be missed",
                    "Write day: 10, or compare by >= or <=.");
            }
            setup.warn("the event " + quote(event_->name) +
                       " tests for an equality, which only a stochastic run ever meets. Compare by "
                       ">= or <=.");
        }
        // Its comparisons have latches of their own, but an equality or a bare number has none.
        if (!model.daily && !day_ && terms[written].traits.changes) {
            equations.rewriter().latch(Latches::Kind::above, terms.formula("a - 0.5", holds));
        }
        condition_shape_ = terms.shape(holds);
        condition_ = {holds};
    }
    due_.resize(model.dimensions.cells(condition_shape_));
    past_ = std::exchange(layout.memory_count, layout.memory_count + due_.size());
    add_flows(model, index, equations, terms);
    add_settings(setup, model, equations, terms, layout);
}

std::size_t Occurrence::add_value(Term term, Axes shape, Terms& terms) {
    values_.push_back(terms.spread(term, shape));
    return std::exchange(value_rows_, value_rows_ + terms.cells(values_.back()));
}

void Occurrence::add_flows(const Description& model, std::size_t index, Equations& equations,
                           Terms& terms) {
    const std::vector<Flow>& flows = event_->flows;
    std::vector<Term> amounts;
    std::map<std::pair<std::size_t, std::size_t>, std::vector<Action>>
        counters; // By flow and cell.
    for (std::size_t flow = 0; flow < flows.size(); ++flow) {
        amounts.push_back(equations.amount(flow, Moment::instant, index));
        const std::optional<Term> symbolic = equations.counting(flow, index);
        const auto counting =
            symbolic ? read_counts(model, flows[flow], *symbolic, terms) : std::nullopt;
        const auto is_counter = [&](const Count& count) {
            return equations.counting(count.flow, index).has_value();
        };
        if (!counting || std::ranges::any_of(counting->counts, is_counter)) {
            continue;
        }
        amounts.back() = counting->rest;
        for (const Count& count : counting->counts) {
            const std::size_t first =
                add_value(count.weight, model.dimensions.all() & ~count.at.axes, terms);
            for_each_count(model, flows[count.flow], flows[flow], count,
                           [&](std::size_t counted, const Move& adding, std::size_t weight) {
                               for (const auto& [kind, row] :
                                    {std::pair(Action::Kind::uncount, adding.from),
                                     std::pair(Action::Kind::count, adding.to)}) {
                                   if (row) {
                                       counters[{count.flow, counted}].push_back(
                                           {kind, 0, *row, first + weight, 0});
                                   }
                               }
                           });
        }
    }
    for (std::size_t flow = 0; flow < flows.size(); ++flow) {
        for (const Transition& transition :
             equations.transport().split(flows[flow], flow, amounts[flow])) {
            const std::size_t first =
                add_value(transition.rate, model.shape_of(flows[flow]), terms);
            for_each_move(model, flows[flow], transition, [&](const Move& move) {
                const std::size_t cell = model.dimensions.cell_of(condition_shape_, move.cell);
                actions_.push_back({Action::Kind::move, move.from.value_or(FlowTable::outside),
                                    move.to.value_or(FlowTable::outside), first + move.index,
                                    cell});
                if (const auto found = counters.find({flow, move.index}); found != counters.end()) {
                    for (const Action& counter : found->second) {
                        actions_.emplace_back(counter).cell = cell;
                    }
                }
            });
        }
    }
}

/// Those who stay keep their stages: a rise goes to the first, and a fall takes from all alike.
void Occurrence::add_settings(const Setup& setup, const Description& model, Equations& equations,
                              Terms& terms, const Layout& layout) {
    const Dimensions& dimensions = model.dimensions;
    for (const auto& [end, entry] : event_->settings) {
        const Compartment& compartment = model.compartments[end.compartment];
        const Axes shape = dimensions.all() & ~end.at.axes;
        const Term wanted = equations.compute(entry, {Moment::instant, end.at, end.at.axes}).term;
        const bool is_zero =
            entry.parameter && entry.shape == 0 && layout.parameters[*entry.parameter].value == 0;
        if (const Axes repeated = shape & ~condition_shape_ & ~shape_of_amount(wanted, terms);
            dimensions.cells(repeated) > 1 && !is_zero) {
            setup.note("the event " + quote(event_->name) + " sets " + quote(compartment.name) +
                       " by the same number in each of " +
                       std::to_string(dimensions.cells(repeated)) +
                       " groups. If that is meant for all of them together, name one group, with a "
                       "label of "
                       "each dimension.");
        }
        for (std::size_t stage = 0; stage < compartment.stages; ++stage) {
            Term value = wanted;
            if (compartment.stages > 1) {
                const Term own = terms.pick(
                    terms.input(state_bank, compartment.row(stage), dimensions.all()), end.at);
                // A negative or undefined value goes to the first stage, where the host refuses it.
                value = terms.formula(stage == 0 ? "if(0 <= a < b, c * a / b, c + (a - b))"
                                                 : "if(0 <= a < b, c * a / b, c)",
                                      wanted, equations.transport().size(end), own);
                value = stage == 0 ? terms.formula("if(a < 0, a, b)", wanted, value) : value;
            }
            const std::size_t first = add_value(value, shape, terms);
            for (std::size_t index = 0; index < dimensions.cells(shape); ++index) {
                const Slice cell = dimensions.slice_of(shape, index).with(end.at);
                actions_.push_back(
                    {Action::Kind::set, 0,
                     compartment.row(stage, dimensions.cell_of(dimensions.all(), cell)),
                     first + index, dimensions.cell_of(condition_shape_, cell)});
            }
        }
    }
}

void Occurrence::start(Rows<double> memory) const {
    if (!day_ || !event_->day) {
        return;
    }
    const double day = memory[*day_];
    if (every_ && event_->every && !(memory[*every_] > 0 && memory[*every_] < infinity)) {
        throw Refusal(event_->every->path,
                      "the event " + quote(event_->name) + " comes every " +
                          to_text(memory[*every_]) + " days",
                      "The interval must be a number above 0.");
    }
    if (!std::isfinite(day) || (day < 0 && !every_)) {
        throw Refusal(event_->day->path,
                      "the event " + quote(event_->name) + " falls on day " + to_text(day) +
                          ", outside any run",
                      "Start the run earlier, or put its effect into \"initial\".");
    }
    memory[past_] = every_ && day < 0 ? std::ceil(-day / memory[*every_]) : 0;
}

double Occurrence::next_day(Rows<double> memory) const {
    if (!day_ || (!every_ && memory[past_] > 0)) {
        return infinity;
    }
    return memory[*day_] + (every_ ? memory[past_] * memory[*every_] : 0);
}

bool Occurrence::is_due(const Lane& lane, Rows<const double> condition) {
    if (day_ && next_day(lane.memory) > lane.t) {
        return false;
    }
    lane.memory[past_] += day_ ? 1 : 0;
    for (std::size_t cell = 0; cell < due_.size(); ++cell) {
        const double holds = condition_.empty() ? 1 : condition[cell];
        const bool held = !day_ && std::exchange(lane.memory[past_ + cell], holds) != 0;
        due_[cell] = holds != 0 && !held;
    }
    return std::find(due_.begin(), due_.end(), true) != due_.end();
}

void Occurrence::apply(Rows<const double> values, const EventSink& sink) const {
    for (const Action& action : actions_) {
        if (!due_[action.cell]) {
            continue;
        }
        const double value = values[action.value];
        switch (action.kind) {
        case Action::Kind::move: sink.move(action.from, action.to, value); break;
        case Action::Kind::count: sink.count(action.to, value); break;
        case Action::Kind::uncount: sink.count(action.to, -value); break;
        case Action::Kind::set: sink.set(action.to, value); break;
        }
    }
}

} // namespace cordon::compartments

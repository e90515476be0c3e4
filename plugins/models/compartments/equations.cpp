// What the names in an expression mean.
#include "models/compartments/equations.hpp"

#include <algorithm>

namespace cordon::compartments {

Term Reading::absorb(const Reading& part) {
    shape |= part.shape;
    changes |= part.changes;
    counts |= part.counts;
    removed |= part.removed;
    matrices |= part.matrices;
    return part.term;
}

Equations::Equations(const Setup& setup, const Description& model, Terms& terms, Layout& layout)
    : setup_(setup), model_(model), dimensions_(model.dimensions), terms_(terms), layout_(layout),
      rewriter_(terms, layout, model.daily), transport_(model, terms), names_{"t"} {
    // Each expression gets its own copy of the names to suggest, so a huge model suggests none.
    constexpr std::size_t most_suggested = 300;
    for (const auto& [word, meaning] : model.symbols) {
        if (model.symbols.size() <= most_suggested) {
            names_.push_back(word);
        }
    }
}

std::vector<Transition> Equations::transitions() {
    std::vector<Transition> all;
    for (std::size_t flow = 0; flow < model_.flows.size(); ++flow) {
        amounts_.push_back(rewriter_.unbounded(amount(flow, Moment::run)));
        refuse_changing_radius(amounts_.back());
        countings_.push_back(counting(flow));
        const std::vector<Transition> own =
            transport_.split(model_.flows[flow], flow, amounts_.back());
        all.insert(all.end(), own.begin(), own.end());
    }
    drivers_ = read_in_run_;
    if (rewriter_.stop_bounding_logarithms()) {
        known_.clear(); // Outputs are read anew, and show the logarithm of zero as it is.
    }
    return all;
}

const std::vector<Flow>& Equations::flows_of(std::optional<std::size_t> event) const {
    return event ? model_.events[*event].flows : model_.flows;
}

Reading Equations::flow_reading(std::size_t flow, EvaluationPoint place) {
    const Flow& written = flows_of(place.event)[flow];
    place.at = written.where();
    place.domain = place.at.axes;
    return compute(written.amount, place);
}

Term Equations::amount(std::size_t flow, Moment moment, std::optional<std::size_t> event) {
    return moment == Moment::run && flow < amounts_.size()
               ? amounts_[flow]
               : flow_reading(flow, {.moment = moment, .event = event}).term;
}

std::optional<Term> Equations::counting(std::size_t flow, std::optional<std::size_t> event) {
    const Moment moment = event ? Moment::instant : Moment::run;
    const Term term =
        flow_reading(flow, {.moment = moment, .symbols = Symbols::counts, .event = event}).term;
    return terms_[term].traits.symbolic ? std::optional(term) : std::nullopt;
}

Term Equations::initial_value(const Compartment& compartment) {
    return value(compartment.entry, {Moment::start}).term;
}

Reading Equations::value(const Entry& entry, EvaluationPoint place) {
    // A name has the same value wherever it is read.
    const bool keeps_symbols =
        place.symbols == Symbols::allotments || (place.symbols == Symbols::counts && !place.event);
    place = {place.moment == Moment::start ? Moment::start : Moment::run, place.at, 0,
             keeps_symbols ? place.symbols : Symbols::none, keeps_symbols ? place.index : 0};
    return entry.parameter
               ? compute(entry, place)
               : once_a_run(place, [&](const EvaluationPoint& at) { return compute(entry, at); });
}

Reading Equations::compute(const Entry& entry, const EvaluationPoint& place) {
    if (entry.parameter) {
        return picked({terms_.input(parameter_bank, *entry.parameter, entry.shape), entry.shape},
                      place.at);
    }
    if (entry.parts.empty()) {
        return evaluate(entry.text, {entry.path, place});
    }
    const std::size_t dimension = first_of(entry.shape);
    if (place.at.fixes(dimension)) {
        return compute(entry.parts[entry.part_of[place.at.labels[dimension]]], place);
    }
    std::vector<std::size_t> uses(entry.parts.size());
    for (const std::size_t part : entry.part_of) {
        ++uses[part];
    }
    Reading whole{0, entry.shape};
    Term others = terms_.constant(0);
    std::vector<std::size_t> labels;
    std::vector<Term> parts;
    for (std::size_t label = 0; label < entry.part_of.size(); ++label) {
        const std::size_t part = entry.part_of[label];
        EvaluationPoint own = place;
        if (uses[part] == 1) {
            own.at = own.at.with(dimension, label);
            labels.push_back(label);
            parts.push_back(whole.absorb(compute(entry.parts[part], own)));
        } else if (std::exchange(uses[part], 0) > 0) {
            others = whole.absorb(compute(entry.parts[part], own));
        }
    }
    whole.term = terms_.place(others, entry.shape, labels, parts);
    return whole;
}

Reading Equations::picked(Reading whole, const Slice& at) {
    whole.term = terms_.pick(whole.term, at);
    whole.shape &= ~at.axes;
    return whole;
}

/// What `read` gives. If that never changes, it is computed once a run, and not at every step.
Reading Equations::once_a_run(const EvaluationPoint& place,
                              const std::function<Reading(const EvaluationPoint&)>& read) {
    EvaluationPoint start = place;
    start.moment = Moment::start;
    if (place.symbols == Symbols::counts || place.symbols == Symbols::allotments) {
        start.symbols = Symbols::none;
        start.index = 0;
    }
    Reading reading = read(start);
    if (place.moment == Moment::start) {
        return reading;
    }
    if (reading.changes || reading.matrices != 0) {
        return read(place);
    }
    reading.term = terms_.input(memory_bank, store(reading.term), terms_.shape(reading.term), {},
                                {reading.term});
    return reading;
}

std::size_t Equations::store(Term term) {
    const auto [slot, added] = stored_.try_emplace(term, layout_.memory_count);
    if (added) {
        budget_.spend_cells("", terms_.cells(term));
        layout_.memory_count += terms_.cells(term);
    }
    return slot->second;
}

/// Gives `solved` its rows, and returns the term that reads them.
Term Equations::add_solved(Solved solved, Axes shape, std::vector<Term> sources, bool changes) {
    Traits traits{.changes = changes, .reads_solved = true};
    for (const Term source : sources) {
        const Traits& own = terms_[source].traits;
        traits.reads_state |= own.reads_state;
        traits.reads_time |= own.reads_time;
        traits.reads_guard |= own.reads_guard;
    }
    budget_.spend_cells(solved.path, dimensions_.cells(shape));
    solved.row = std::exchange(solved_rows_, solved_rows_ + dimensions_.cells(shape));
    solved_.push_back(std::move(solved));
    return terms_.input(solved_bank, solved_.back().row, shape, traits, std::move(sources));
}

Reading Equations::evaluate(const std::string& text, const Site& site) {
    if (site.place.symbols == Symbols::counts) {
        Site plain = site;
        plain.place.symbols = Symbols::none;
        if (const Reading reading = evaluate(text, plain); !reading.counts) {
            return reading;
        }
    }
    const auto [slot, added] = known_.try_emplace({site.path, text, site.place});
    std::optional<Reading>& known = slot->second;
    if (known) {
        return *known;
    }
    if (!added) {
        refuse_cycle(site.path);
    }
    budget_.spend(site.path, 1, site.path.size() + text.size());
    Reading whole;
    const auto absorb = [&](const std::optional<Reading>& part) {
        return part ? std::optional(whole.absorb(*part)) : std::nullopt;
    };
    Scope scope{
        .name = [&](const std::string& word) { return absorb(name(word, site)); },
        .call = [&](const std::string& function,
                    const Arguments& arguments) { return absorb(call(function, arguments, site)); },
        .suggestions = names_,
        .rewrite =
            [&](const std::string& function, std::span<const Term> operands, Term result) {
                return function == "*" || function == "/"
                           ? with_own_share(result)
                           : rewriter_.rewrite(function, operands, result,
                                               site.place.moment != Moment::run);
            }};
    open_paths_.push_back(site.path);
    whole.term = terms_.parse(text, site.path, std::move(scope));
    open_paths_.pop_back();
    known = whole;
    return whole;
}

void Equations::refuse_cycle(const std::string& path) const {
    std::vector<std::string> cycle(std::ranges::find(open_paths_, path), open_paths_.end());
    cycle.erase(std::unique(cycle.begin(), cycle.end()), cycle.end());
    std::string chain;
    for (const std::string& link : cycle) {
        chain += quote(link) + (chain.empty() ? " needs " : ", which needs ");
    }
    throw Refusal(path, "a definition depends on itself: " + chain + quote(path),
                  "Give one of them a number, or an expression that does without the others.");
}

std::optional<Reading> Equations::name(const std::string& word, const Site& site) {
    if (word == "t") {
        return Reading{site.place.moment == Moment::start ? terms_.constant(0)
                                                          : terms_.input(time_bank, 0, 0),
                       0, true};
    }
    const std::size_t dot = word.find('.');
    const auto found = model_.symbols.find(word.substr(0, dot));
    if (found == model_.symbols.end()) {
        return borrow(word, site);
    }
    // In "parameters: {r0: r0}", the second is the scenario's.
    if (const auto own = site.path == "parameters." + word ? borrow(word, site) : std::nullopt) {
        return own;
    }
    const Slice labels = dot != std::string::npos
                             ? dimensions_.read_labels(word.substr(dot + 1), site.path)
                             : Slice();
    Site part = site;
    part.place.at = site.place.at.with(labels);
    Reading reading = symbol(found->first, found->second, part);
    reading.removed |= labels.axes;
    return reading;
}

/// One of the scenario's own parameters, or any of its numbers by path.
std::optional<Reading> Equations::borrow(const std::string& word, const Site& site) {
    const std::optional<std::size_t> row = layout_.borrow(setup_, word, site.path);
    return row ? std::optional(Reading{terms_.input(parameter_bank, *row, 0)}) : std::nullopt;
}

Reading Equations::symbol(const std::string& word, const Symbol& meaning, const Site& site) {
    const bool at_start = site.place.moment == Moment::start;
    const Slice& at = site.place.at;
    read_.insert(word);
    if (!at_start) {
        read_in_run_.insert(word);
    }
    switch (meaning.kind) {
    case Symbol::Kind::parameter: return value(model_.parameters[meaning.index].entry, site.place);
    case Symbol::Kind::output: return value(model_.outputs[meaning.index].entry, site.place);
    case Symbol::Kind::compartment:
        return {at_start ? value(model_.compartments[meaning.index].entry, site.place).term
                         : transport_.size({meaning.index, at}),
                dimensions_.all() & ~at.axes, true};
    case Symbol::Kind::series: {
        const Series& own = model_.series[meaning.index];
        return picked({series(own, at_start), own.shape(), true}, at);
    }
    case Symbol::Kind::control: {
        const ControlArray& own = model_.controls[meaning.index];
        return picked(
            {at_start ? terms_.constant(own.variable.value) : control(own), own.shape, true}, at);
    }
    case Symbol::Kind::contacts: break;
    }
    return bare_matrix(word, meaning.index, site);
}

Term Equations::series(const Series& series, bool at_start) {
    const auto held = [&](Series::Part part) {
        return terms_.input(memory_bank, series.row(part), series.shape(), {.changes = true});
    };
    if (at_start || !(series.is_ramp() || model_.daily)) {
        return held(Series::level);
    }
    const Term elapsed = terms_.combine(terms_.input(time_bank, 0, 0), '-', held(Series::origin));
    const Term rise = terms_.combine(held(Series::slope), '*', elapsed);
    // It reads the time, but is level for whole stretches.
    return terms_.describe(terms_.combine(held(Series::level), '+', rise),
                           {.changes = true, .reads_time = series.is_ramp()});
}

/// A control is declared to the host only when an expression reads it. The host can then refuse a
/// policy that would do nothing.
Term Equations::control(const ControlArray& control) {
    const std::string& name = control.variable.name;
    const auto [entry, added] = control_rows_.try_emplace(name, layout_.controls.size());
    if (added && control.shape != 0) {
        layout_.shapes.arrays.push_back(
            {name, RowShapes::List::controls, control.shape, entry->second});
    }
    for (std::size_t cell = 0; added && cell < dimensions_.cells(control.shape); ++cell) {
        const Slice slice = dimensions_.slice_of(control.shape, cell);
        Variable& row = layout_.controls.emplace_back(control.variable);
        row.name = dimensions_.name(name, slice);
        row.title = dimensions_.title(title_of(setup_, name, row.title), slice);
    }
    return terms_.input(control_bank, entry->second, control.shape);
}

} // namespace cordon::compartments

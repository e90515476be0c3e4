// What the names in an expression mean.
#include "models/compartments/equations.hpp"

#include <algorithm>

namespace cordon::compartments {

Equations::Equations(const Setup& setup, const Description& model, Terms& terms, Layout& layout)
    : setup_(setup), model_(model), terms_(terms), layout_(layout),
      rewriter_(terms, layout, model.daily), names_{"t"} {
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
        amounts_.push_back(rewriter_.unbounded(amount(flow, false)));
        refuse_changing_radius(amounts_.back());
        const Flow& written = model_.flows[flow];
        const Reading counted = evaluate(written.amount.text,
                                         {written.amount.path, {written.group(), false, {}, true}});
        countings_.push_back(counted.counts ? std::optional(counted.term) : std::nullopt);
        const std::vector<Transition> own = split(flow);
        all.insert(all.end(), own.begin(), own.end());
    }
    drivers_ = read_in_run_;
    if (rewriter_.stop_bounding_logarithms()) {
        known_.clear(); // Outputs are read anew, and show the logarithm of zero as it is.
    }
    return all;
}

Term Equations::amount(std::size_t flow, bool at_start) {
    if (!at_start && flow < amounts_.size()) {
        return amounts_[flow];
    }
    const Flow& written = model_.flows[flow];
    return evaluate(written.amount.text, {written.amount.path, {written.group(), at_start}}).term;
}

std::vector<Transition> Equations::split(std::size_t flow) {
    const std::optional<Flow::End>& from = model_.flows[flow].from;
    const Term people = amount(flow, false);
    const Term source =
        from ? size(model_.compartments[from->compartment], from->group) : terms_.constant(0);
    return split_by_stage(model_, flow, people, source, terms_);
}

Term Equations::initial_value(const Compartment& compartment, std::size_t group) {
    const Term term = value(compartment, {group, true}).term;
    refuse_changing_radius(term);
    return term;
}

void Equations::refuse_changing_radius(Term term) const {
    for (const Radius& radius : radii_) {
        const auto is_it = [&](Term part) {
            return terms_[part].is_input(solved_bank) && terms_[part].row == radius.row;
        };
        if (radius.changes && std::ranges::any_of(terms_.parts(term), is_it)) {
            throw Refusal(radius.path,
                          "the matrix in spectral_radius must not change during a run if a flow or "
                          "an initial value needs it",
                          "Build it from contact matrices and parameters alone. In an output it "
                          "may read states, and a policy may watch that output.");
        }
    }
}

Reading Equations::value(const Definition& definition, EvaluationPoint place) {
    const Entry& entry = definition.in(place.group);
    const bool by_group = definition.entries.size() > 1;
    if (entry.parameter) {
        return {terms_.input(parameter_bank, *entry.parameter), by_group};
    }
    Reading reading = evaluate(entry.text, {entry.path, {place.group, true}});
    if (!place.at_start && reading.changes) {
        reading = evaluate(entry.text, {entry.path, {place.group, false, {}, place.counting}});
    } else if (!place.at_start) {
        // Computed once a run, not at every step.
        const auto [slot, added] = stored_.try_emplace(reading.term, layout_.memory_count);
        layout_.memory_count += added ? 1 : 0;
        reading.term = terms_.input(memory_bank, slot->second, {}, reading.term);
    }
    reading.by_group = reading.by_group || by_group;
    return reading;
}

Term Equations::size(const Compartment& compartment, std::size_t group) {
    const auto [slot, added] = sizes_.try_emplace(compartment.row(group, 0), terms_.constant(0));
    Term& total = slot->second;
    for (std::size_t stage = 0; added && stage < compartment.stages; ++stage) {
        total = terms_.combine(total, '+', terms_.input(state_bank, compartment.row(group, stage)));
    }
    return total;
}

Reading Equations::evaluate(const std::string& text, const Site& site) {
    if (site.place.counting) {
        if (const Reading plain = evaluate(text, {site.path, {site.place.group}}); !plain.counts) {
            return plain;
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
    const auto absorb = [&](const std::optional<Reading>& part) -> std::optional<Term> {
        if (!part) {
            return std::nullopt;
        }
        whole.by_group = whole.by_group || part->by_group;
        whole.changes = whole.changes || part->changes;
        whole.by_contact = whole.by_contact || part->by_contact;
        whole.counts = whole.counts || part->counts;
        return part->term;
    };
    Scope scope{
        .name = [&](const std::string& word) { return absorb(name(word, site)); },
        .call = [&](const std::string& function,
                    const Arguments& arguments) { return absorb(call(function, arguments, site)); },
        .suggestions = names_,
        .rewrite =
            [&](const std::string& function, std::span<const Term> operands, Term result) {
                return rewriter_.rewrite(function, operands, result, site.place.at_start);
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
        return Reading{site.place.at_start ? terms_.constant(0) : terms_.input(time_bank, 0), false,
                       true};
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
    if (dot == std::string::npos) {
        return symbol(found->first, found->second, site);
    }
    const std::size_t group = model_.groups.index(word.substr(dot + 1), site.path);
    Reading reading = symbol(found->first, found->second, site.in(group));
    reading.by_group = false;
    return reading;
}

/// One of the scenario's own parameters, or any of its numbers by path.
std::optional<Reading> Equations::borrow(const std::string& word, const Site& site) {
    const std::optional<std::size_t> row = layout_.borrow(setup_, word, site.path);
    return row ? std::optional(Reading{terms_.input(parameter_bank, *row)}) : std::nullopt;
}

Reading Equations::symbol(const std::string& word, const Symbol& meaning, const Site& site) {
    const auto [group, at_start, contact, counting] = site.place;
    read_.insert(word);
    if (!at_start) {
        read_in_run_.insert(word);
    }
    switch (meaning.kind) {
    case Symbol::Kind::parameter: return value(model_.parameters[meaning.index], site.place);
    case Symbol::Kind::output: return value(model_.outputs[meaning.index], site.place);
    case Symbol::Kind::compartment: {
        const Compartment& compartment = model_.compartments[meaning.index];
        return {at_start ? value(compartment, site.place).term : size(compartment, group),
                model_.groups.given(), true};
    }
    case Symbol::Kind::series: return {series(model_.series[meaning.index], at_start), false, true};
    case Symbol::Kind::control: {
        const Variable& variable = model_.controls[meaning.index];
        return {at_start ? terms_.constant(variable.value) : control(variable), false, true};
    }
    case Symbol::Kind::contacts: break;
    }
    if (!contact) {
        throw Refusal(site.path, quote(word) + " is a contact matrix, not a number",
                      "Write " + word + "(I / N) to add up I / N over a person's daily contacts.");
    }
    return {terms_.constant(model_.contacts[meaning.index](group, *contact)), true, false, true};
}

Term Equations::series(const Series& series, bool at_start) {
    const auto held = [&](Series::Row row) {
        return terms_.input(memory_bank, series.first_row() + row, {.changes = true});
    };
    if (at_start || !(series.is_ramp() || model_.daily)) {
        return held(Series::level);
    }
    const Term elapsed = terms_.combine(terms_.input(time_bank, 0), '-', held(Series::origin));
    const Term rise = terms_.combine(held(Series::slope), '*', elapsed);
    // It reads the time, but is level for whole stretches.
    return terms_.describe(terms_.combine(held(Series::level), '+', rise),
                           {.changes = true, .reads_time = true});
}

/// A control is declared to the host only when an expression reads it. The host can then refuse a
/// policy that would do nothing.
Term Equations::control(const Variable& variable) {
    std::vector<Variable>& rows = layout_.controls;
    const auto row = static_cast<std::size_t>(
        std::ranges::find(rows, variable.name, &Variable::name) - rows.begin());
    if (row == rows.size()) {
        rows.push_back(variable);
    }
    return terms_.input(control_bank, row);
}

} // namespace cordon::compartments

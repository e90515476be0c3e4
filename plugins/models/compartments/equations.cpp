// What the names in an expression mean.
#include "models/compartments/equations.hpp"

#include <algorithm>

namespace cordon::compartments {

Equations::Equations(const Description& model, const Program& program, Layout& layout)
    : model_(model), program_(program), layout_(layout), names_{"t"} {
    // Each expression is read with a copy, which in a huge model would take all of the time.
    constexpr std::size_t most_suggested = 300;
    for (const auto& [word, meaning] : model.symbols) {
        if (model.symbols.size() <= most_suggested) {
            names_.push_back(word);
        }
    }
}

Reading Equations::value(const Definition& definition, Place place) {
    const Entry& entry = definition.in(place.group);
    const bool by_group = definition.entries.size() > 1;
    if (entry.parameter) {
        return {program_.input(parameter_bank, *entry.parameter), by_group};
    }
    Reading reading = evaluate(entry.text, {entry.path, {place.group, true}});
    if (!place.at_start && reading.changes) {
        reading = evaluate(entry.text, {entry.path, {place.group, false}});
    } else if (!place.at_start) {
        // Computed once a run, not at every step.
        const auto [slot, added] = stored_.try_emplace(reading.term, layout_.memory_count);
        layout_.memory_count += added ? 1 : 0;
        reading.term = memory(slot->second);
    }
    reading.by_group = reading.by_group || by_group;
    return reading;
}

Term Equations::size(const Compartment& compartment, std::size_t group) {
    const auto [slot, added] = sizes_.try_emplace(compartment.row(group, 0), program_.constant(0));
    Term& total = slot->second;
    for (std::size_t stage = 0; added && stage < compartment.stages; ++stage) {
        total =
            program_.combine(total, '+', program_.input(state_bank, compartment.row(group, stage)));
    }
    return total;
}

Reading Equations::evaluate(const std::string& text, const Site& site) {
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
        return part->term;
    };
    Scope scope{
        .name = [&](const std::string& word) { return absorb(name(word, site)); },
        .call = [&](const std::string& function,
                    const Arguments& arguments) { return absorb(call(function, arguments, site)); },
        .suggestions = names_};
    if (!site.place.at_start && !model_.daily) {
        scope.compare = [&](Term difference, bool strict) {
            return latch(strict ? Latches::Kind::above : Latches::Kind::at_least, difference);
        };
    }
    open_paths_.push_back(site.path);
    whole.term = program_.parse(text, site.path, scope);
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
        return Reading{site.place.at_start ? program_.constant(0) : program_.input(time_bank, 0),
                       false, true};
    }
    const std::size_t dot = word.find('.');
    const auto found = model_.symbols.find(word.substr(0, dot));
    if (found == model_.symbols.end()) {
        return std::nullopt;
    }
    if (dot == std::string::npos) {
        return symbol(found->first, found->second, site);
    }
    const std::size_t group = model_.groups.index(word.substr(dot + 1), site.path);
    Reading reading = symbol(found->first, found->second, site.in(group));
    reading.by_group = false;
    return reading;
}

Reading Equations::symbol(const std::string& word, const Symbol& meaning, const Site& site) {
    const auto [group, at_start, contact] = site.place;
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
    case Symbol::Kind::series: {
        const std::size_t row = model_.series[meaning.index].first_row();
        const Term level = memory(row + Series::level);
        if (at_start) {
            return {level, false, true};
        }
        const Term elapsed =
            program_.combine(program_.input(time_bank, 0), '-', memory(row + Series::origin));
        const Term rise = program_.combine(memory(row + Series::slope), '*', elapsed);
        return {program_.combine(level, '+', rise), false, true};
    }
    case Symbol::Kind::control: {
        const Variable& variable = model_.controls[meaning.index];
        return {at_start ? program_.constant(variable.value) : control(variable), false, true};
    }
    case Symbol::Kind::contacts: break;
    }
    if (!contact) {
        throw Refusal(site.path, quote(word) + " is a contact matrix, not a number",
                      "Write " + word + "(I / N) to add up I / N over a person's daily contacts.");
    }
    return {program_.constant(model_.contacts[meaning.index](group, *contact)), true, false, true};
}

/// A control exists only once it is read, so that the host refuses a policy that would do nothing.
Term Equations::control(const Variable& variable) {
    std::vector<Variable>& rows = layout_.controls;
    const auto row = static_cast<std::size_t>(
        std::ranges::find(rows, variable.name, &Variable::name) - rows.begin());
    if (row == rows.size()) {
        rows.push_back(variable);
    }
    return program_.input(control_bank, row);
}

} // namespace cordon::compartments

// The functions that only this model has.
#include "models/compartments/equations.hpp"

namespace cordon::compartments {

std::optional<Reading> Equations::call(const std::string& function, const Arguments& arguments,
                                       const Site& site) {
    const auto only_argument = [&](const char* example) -> const std::string& {
        if (arguments.size() != 1) {
            throw Refusal(site.path, function + " takes one value",
                          "For example: " + function + '(' + example + ')');
        }
        return arguments.front();
    };
    const auto found = model_.symbols.find(function);
    if (found != model_.symbols.end() && found->second.kind == Symbol::Kind::contacts) {
        read_.insert(function);
        return over_groups(&model_.contacts[found->second.index], only_argument("I / N"), site);
    }
    if (function == "sum") {
        return over_groups(nullptr, only_argument("I"), site);
    }
    if (function == "spectral_radius") {
        return radius(only_argument("(school + other) / gamma"), site);
    }
    if (function == "inflow" || function == "outflow") {
        return traffic(function == "inflow", only_argument("I"), site);
    }
    return std::nullopt;
}

Reading Equations::over_groups(const ContactMatrix* weights, const std::string& text,
                               const Site& site) {
    Reading total{terms_.constant(0), weights != nullptr};
    for (std::size_t group = 0; group < model_.groups.size(); ++group) {
        const double weight = weights != nullptr ? (*weights)(site.place.group, group) : 1;
        const Reading part = evaluate(text, site.in(group));
        total.changes = total.changes || part.changes;
        total.counts = total.counts || part.counts;
        if (weight != 0) {
            const Term weighted = terms_.combine(terms_.constant(weight), '*', part.term);
            total.term = terms_.combine(total.term, '+', weighted);
        }
    }
    return total;
}

Reading Equations::radius(const std::string& text, const Site& site) {
    if (const auto known = known_radii_.find(text); known != known_radii_.end()) {
        return known->second;
    }
    const std::size_t count = model_.groups.size();
    const auto entry = [&](std::size_t cell, bool at_start) {
        return evaluate(text, {site.path, {cell / count, at_start, cell % count}});
    };
    bool changes = false;
    for (std::size_t cell = 0; !changes && cell < count * count; ++cell) {
        changes = entry(cell, true).changes;
    }
    std::vector<Term> entries;
    bool has_matrix = false;
    for (std::size_t cell = 0; cell < count * count; ++cell) {
        const Reading reading = entry(cell, !changes);
        entries.push_back(reading.term);
        has_matrix = has_matrix || reading.by_contact;
    }
    // With no matrix, each row would repeat one value, and the radius would be the sum of those.
    if (!has_matrix) {
        throw Refusal(site.path, "spectral_radius needs a contact matrix",
                      "Name one from \"contacts\", as in spectral_radius(home / gamma).");
    }
    const std::size_t row = changes ? rewriter_.add_solved_rows(1) : layout_.memory_count++;
    radii_.push_back({std::move(entries), changes, row, site.path});
    const Term term = terms_.input(changes ? solved_bank : memory_bank, row,
                                   {.changes = changes, .reads_radius = changes});
    return known_radii_[text] = {term, false, changes};
}

Reading Equations::traffic(bool inward, const std::string& word, const Site& site) {
    const Flow::End end{model_.compartment(word, site.path), site.place.group};
    Term total = terms_.constant(0);
    for (std::size_t index = 0; index < model_.flows.size(); ++index) {
        const Flow& flow = model_.flows[index];
        const bool only_regroups = flow.from && flow.to && !flow.changes_compartment();
        if ((inward ? flow.to : flow.from) != end || only_regroups) {
            continue;
        }
        Term people = amount(index, site.place.at_start);
        if (site.place.counting) {
            people = terms_.input(symbol_bank, index);
        } else if (flow.staged && model_.stages_of(flow) > 1) {
            // They leave from the last stage, and on day 0 everybody is in the first.
            people = site.place.at_start ? terms_.constant(0) : split(index).back().rate;
        }
        total = terms_.combine(total, '+', people);
    }
    return {total, model_.groups.given(), true, false, true};
}

} // namespace cordon::compartments

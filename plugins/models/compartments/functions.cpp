// The functions that only this model has, and the built-in ones that have a jump or a corner.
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
    return site.place.at_start || model_.daily ? std::nullopt
                                               : piecewise(function, arguments, site);
}

Reading Equations::over_groups(const ContactMatrix* weights, const std::string& text,
                               const Site& site) {
    Reading total{program_.constant(0), weights != nullptr};
    for (std::size_t group = 0; group < model_.groups.size(); ++group) {
        const double weight = weights != nullptr ? (*weights)(site.place.group, group) : 1;
        const Reading part = evaluate(text, site.in(group));
        total.changes = total.changes || part.changes;
        if (weight != 0) {
            const Term weighted = program_.combine(program_.constant(weight), '*', part.term);
            total.term = program_.combine(total.term, '+', weighted);
        }
    }
    return total;
}

Reading Equations::radius(const std::string& text, const Site& site) {
    if (const auto known = radius_terms_.find(text); known != radius_terms_.end()) {
        return {known->second};
    }
    std::vector<Term> entries;
    bool has_matrix = false;
    const std::size_t count = model_.groups.size();
    for (std::size_t cell = 0; cell < count * count; ++cell) {
        const Reading entry = evaluate(text, {site.path, {cell / count, true, cell % count}});
        if (entry.changes) {
            throw Refusal(site.path, "the matrix in spectral_radius must not change during a run",
                          "Build it from contact matrices and parameters alone.");
        }
        entries.push_back(entry.term);
        has_matrix = has_matrix || entry.by_contact;
    }
    // Each row would repeat one value, and the result would be their sum.
    if (!has_matrix) {
        throw Refusal(site.path, "spectral_radius needs a contact matrix",
                      "Name one from \"contacts\", as in spectral_radius(home / gamma).");
    }
    radii_.push_back({std::move(entries), layout_.memory_count++, site.path});
    return {radius_terms_[text] = memory(radii_.back().row)};
}

Reading Equations::traffic(bool inward, const std::string& word, const Site& site) {
    const Flow::End end{model_.compartment(word, site.path), site.place.group};
    Term total = program_.constant(0);
    for (const Flow& flow : model_.flows) {
        const bool only_regroups = flow.from && flow.to && !flow.changes_compartment();
        if ((inward ? flow.to : flow.from) == end && !only_regroups) {
            total = program_.combine(total, '+', moved(flow, site.place.at_start));
        }
    }
    return {total, model_.groups.given(), true};
}

std::optional<Reading> Equations::piecewise(const std::string& function, const Arguments& arguments,
                                            const Site& site) {
    using enum Latches::Kind;
    Reading result;
    const auto argument = [&](std::size_t index) {
        const Reading part = evaluate(arguments[index], site);
        result.by_group = result.by_group || part.by_group;
        result.changes = result.changes || part.changes;
        return part.term;
    };
    // A corner keeps its exact value; its latch only ends the step there.
    const auto corner = [&](Term difference) {
        if (result.changes) {
            latch(above, difference);
        }
    };
    const auto is = [&](const char* word, std::size_t count) {
        return function == word && arguments.size() == count;
    };
    const auto extreme = [&](bool least, Term a, Term b) {
        corner(program_.combine(a, '-', b));
        return formula(least ? "min(a, b)" : "max(a, b)", a, b);
    };
    if ((function == "min" || function == "max") && arguments.size() > 1) {
        result.term = argument(0);
        for (std::size_t index = 1; index < arguments.size(); ++index) {
            result.term = extreme(function == "min", result.term, argument(index));
        }
    } else if (is("clamp", 3)) {
        const Term value = argument(0);
        const Term raised = extreme(false, value, argument(1));
        result.term = extreme(true, raised, argument(2));
    } else if (is("abs", 1)) {
        corner(argument(0));
        result.term = formula("abs(a)", argument(0));
    } else if (is("floor", 1)) {
        result.term = latch(floor, argument(0));
    } else if (is("ceil", 1)) {
        result.term = formula("0 - a", latch(floor, formula("-a", argument(0))));
    } else if (is("round", 1)) {
        // Halves go away from zero.
        const Term value = argument(0);
        const Term whole = latch(floor, formula("abs(a) + 0.5", value));
        result.term = formula("if(a, b, 0 - b)", latch(at_least, value), whole);
    } else if (is("mod", 2)) {
        const Term value = argument(0);
        const Term period = argument(1);
        const Term turns = latch(floor, program_.combine(value, '/', period));
        result.term = program_.combine(value, '-', program_.combine(period, '*', turns));
    } else if (is("sin", 1) || is("cos", 1)) {
        angles_.insert(argument(0));
        result.term = formula(function == "sin" ? "sin(a)" : "cos(a)", argument(0));
    } else {
        return std::nullopt;
    }
    return result;
}

Latches Equations::finish() {
    // A wave could pass a threshold and return inside one step, but not within a quarter turn.
    if (latches_.size() > 0) {
        for (const Term angle : angles_) {
            latch(Latches::Kind::floor, formula("a * (2 / pi)", angle));
        }
    }
    return latches_;
}

/// Applies the host's own functions to terms, which `text` calls a and b.
Term Equations::formula(const char* text, Term a, Term b) const {
    const auto term = [&](const std::string& word) -> std::optional<Term> {
        return word == "pi" ? std::nullopt : std::optional(word == "a" ? a : b);
    };
    return program_.parse(text, "", {.name = term});
}

} // namespace cordon::compartments

// The functions that only this model has.
#include "models/compartments/counts.hpp"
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
    // These work on whole arrays, and the site then takes its part.
    const auto across = [&](Axes axes, const std::function<Reading(const Site&)>& read) {
        return picked(
            once_a_run(site.across(axes).place,
                       [&](const EvaluationPoint& place) { return read({site.path, place}); }),
            site.place.at);
    };
    const auto found = model_.symbols.find(function);
    if (found != model_.symbols.end() && found->second.kind == Symbol::Kind::contacts) {
        read_.insert(function);
        const Axes along = axis(model_.contacts[found->second.index].dimension());
        return across(along, [&](const Site& wide) {
            Reading reading = evaluate(only_argument("I / N"), wide);
            reading.term = mix(found->second.index, reading.term);
            reading.shape |= along;
            reading.matrices |= reading.matrices != 0 ? along : 0;
            return reading;
        });
    }
    if (function == "sum") {
        Axes along = 0;
        for (std::size_t index = 1; index < arguments.size(); ++index) {
            const auto dimension = dimensions_.find(bare(arguments[index]));
            if (!dimension) {
                throw Refusal(site.path,
                              "sum takes one value, and " + quote(bare(arguments[index])) +
                                  " is no dimension",
                              "For example: sum(I)" +
                                  (dimensions_.size() == 0
                                       ? ""
                                       : ", or sum(I, " + dimensions_[0].name +
                                             "). The dimensions are: " +
                                             dimensions_.names(dimensions_.all())));
            }
            along |= axis(*dimension);
        }
        const std::string& text = along != 0 ? arguments.front() : only_argument("I");
        return across(along != 0 ? along : dimensions_.all(),
                      [&](const Site& wide) { return total(text, along, wide); });
    }
    if (function == "spectral_radius") {
        return across(dimensions_.all(), [&](const Site& wide) {
            return radius(only_argument("(school + other) / gamma"), wide);
        });
    }
    if (function == "allot") {
        return across(dimensions_.all() & ~site.place.domain,
                      [&](const Site& wide) { return allot(arguments, wide); });
    }
    if (function == "inflow" || function == "outflow") {
        return traffic(function == "inflow", only_argument("I"), site);
    }
    return std::nullopt;
}

Term Equations::mix(std::size_t matrix, Term term) {
    const Mixing& own = model_.contacts[matrix];
    return terms_.mix(matrix, own.dimension(), own.entries(), term);
}

/// With no dimensions `along`, it adds up along those that the value has.
Reading Equations::total(const std::string& text, Axes along, const Site& site) {
    Reading reading = evaluate(text, site);
    const Axes lacking = dimensions_.all() & ~(reading.shape | reading.removed);
    if (along == 0 && dimensions_.size() > 1 && dimensions_.cells(lacking) > 1) {
        const auto spelt = [&](Axes axes) {
            return "sum(" + text + ", " + dimensions_.names(axes) + ')';
        };
        if (reading.shape == 0) {
            throw Refusal(site.path, "sum(" + text + ") has no dimension to add up along",
                          "To count it once for each label, name the dimensions: " +
                              spelt(lacking));
        }
        setup_.warn("sum(" + text + ") is taken for " + spelt(reading.shape) +
                    ", since the value does not differ by " + dimensions_.names(lacking) +
                    ". Write that to say so, or " + spelt(reading.shape | lacking) +
                    " to count it once for each label.");
    }
    if (along == 0) {
        along = dimensions_.size() == 1 ? dimensions_.all() : reading.shape;
    }
    reading.term = terms_.total(reading.term, along);
    reading.shape &= ~along;
    reading.removed |= along;
    return reading;
}

Reading Equations::traffic(bool inward, const std::string& word, const Site& site) {
    const End named = model_.end(word, site.path);
    const Slice view = site.place.at.with(named.at);
    const std::optional<std::size_t> event = site.place.event;
    const Moment moment =
        site.place.moment == Moment::instant && !event ? Moment::run : site.place.moment;
    const std::vector<Flow>& flows = flows_of(event);
    counted_.emplace(named.compartment, inward, event);
    Term total = terms_.constant(0);
    for (std::size_t index = 0; index < flows.size(); ++index) {
        const Flow& flow = flows[index];
        const std::optional<End>& end = inward ? flow.to : flow.from;
        // A move within a compartment counts only if it changes a label that the call names.
        const bool stays = flow.only_relabels() && flow.to && (flow.next & named.at.axes) == 0 &&
                           flow.where().only(named.at.axes) == flow.to->at.only(named.at.axes);
        if (!end || end->compartment != named.compartment || !end->at.meets(view) || stays) {
            continue;
        }
        if (site.place.symbols == Symbols::counts) {
            const Term people = terms_.symbol(count_symbol(index, inward), dimensions_.all());
            total = terms_.combine(total, '+', terms_.pick(people, view));
            continue;
        }
        const Term own = site.place.symbols == Symbols::allotments
                             ? flow_reading(index, site.place).term
                             : amount(index, moment, event);
        Term people = transport_.moving(flow, own);
        if (flow.staged && model_.stages_of(flow) > 1) {
            // They leave from the last stage, and on day 0 everybody is in the first.
            people = moment == Moment::start ? terms_.constant(0)
                                             : transport_.split(flow, index, own).back().rate;
        }
        total = terms_.combine(total, '+',
                               inward ? transport_.arriving(flow, people, view)
                                      : transport_.leaving(flow, people, view));
    }
    return {total, dimensions_.all() & ~view.axes, true, true, named.at.axes};
}

} // namespace cordon::compartments

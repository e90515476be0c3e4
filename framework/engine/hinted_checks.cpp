#include "engine/hinted_checks.hpp"

#include "core/text.hpp"
#include "methods/model_hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

/// The rows of the model's outputs whose names start with `hint`, by the rest of the name.
std::map<std::string, std::size_t> hinted_rows(const System& system, std::string_view hint) {
    std::map<std::string, std::size_t> rows;
    const std::vector<Variable>& outputs = system.model().layout().outputs;
    for (std::size_t row = 0; row < outputs.size(); ++row) {
        if (outputs[row].name.starts_with(hint)) {
            rows.emplace(outputs[row].name.substr(hint.size()), row);
        }
    }
    return rows;
}

/// The factors of a product, apart from those that change.
struct SteadyFactors {
    std::vector<double> values;
    std::vector<const Syntax*> others;
    bool is_whole = true; ///< Whether every name in it has been read.

    void add(const Syntax& part, bool divides, const std::map<std::size_t, double>& known) {
        if (part.is_call("*") || part.is_call("/")) {
            add(part.arguments[0], divides, known);
            return add(part.arguments[1], divides != part.is_call("/"), known);
        }
        const auto found = part.kind == Syntax::Kind::name ? known.find(part.offset) : known.end();
        is_whole = is_whole && (part.kind != Syntax::Kind::name || found != known.end());
        const double value = part.kind == Syntax::Kind::number ? part.number
                             : found != known.end()            ? found->second
                                                               : missing;
        if (std::isnan(value)) {
            others.push_back(divides ? nullptr : &part);
        } else {
            values.push_back(divides ? 1 / value : value);
        }
    }

    /// Whether they make `rate`, or are `rate` and some shares. A force of infection, such as
    /// r0 * gamma * I / N, is neither.
    bool repeat(double rate) const {
        const auto is_rate = [&](double value) { return std::abs(value / rate - 1) < 1e-12; };
        double product = 1;
        for (const double value : values) {
            product *= value;
        }
        return !values.empty() &&
               (is_rate(product) ||
                (std::ranges::any_of(values, is_rate) &&
                 std::ranges::all_of(values, [&](double x) { return is_rate(x) || x <= 1; })));
    }
};

/// Calls `visit` for each product that is no factor of another.
template <class Visit>
void for_products(const Syntax& part, bool is_factor, const Visit& visit) {
    const bool is_product = part.is_call("*") || part.is_call("/");
    if (is_product && !is_factor) {
        visit(part);
    }
    for (const Syntax& argument : part.arguments) {
        for_products(argument, is_product, visit);
    }
}

} // namespace

void note_late_events(const System& system, Notes& notes) {
    WrittenStart start(system);
    const double horizon = system.inputs()[system.horizon_row()].value;
    for (const auto& [name, row] : hinted_rows(system, model_hints::event_time)) {
        if (start.output(row) > horizon) {
            notes.note(
                fmt::format("The event {} is due at time {:g}, after the horizon of {:g}, so "
                            "with these values it never happens.",
                            in_quotes(name), start.output(row), horizon));
        }
    }
}

StageChecks::StageChecks(const System& system)
    : system_(system), rate_rows_(hinted_rows(system, model_hints::exit_rate)) {}

void StageChecks::check(const Expression& expression, const Syntax& name, const Meaning& meaning,
                        WrittenStart& start, Notes& notes) {
    if (rate_rows_.empty()) {
        return;
    }
    const auto [bank, row] = meaning.address;
    const double value = bank == Bank::parameters ? system_.inputs()[row].value
                         : is_unchanging(system_.model().layout(), meaning) ? start.output(row)
                                                                            : missing;
    std::map<std::size_t, double>& known = values_[expression.text()];
    if (!known.emplace(name.offset, value).second) {
        return;
    }
    for_products(expression.root(), false, [&](const Syntax& product) {
        SteadyFactors factors;
        factors.add(product, false, known);
        const Syntax* const size = factors.others.size() == 1 ? factors.others.front() : nullptr;
        if (!factors.is_whole || size == nullptr || size->kind != Syntax::Kind::name) {
            return;
        }
        const auto found = rate_rows_.find(size->name.substr(0, size->name.find('.')));
        if (found != rate_rows_.end() && factors.repeat(start.output(found->second))) {
            notes.warn(fmt::format(
                "{0} repeats the rate at which people leave {1}, but with stages that is not the "
                "number who leave today. To count them, give the model outputs: {{leaving: "
                "outflow({1})}}, and read that.",
                in_quotes(expression.text_of(product)), found->first));
        }
    });
}

} // namespace cordon

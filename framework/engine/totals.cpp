#include "engine/totals.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

/// The largest product in which `name` is a factor, or null.
const Syntax* product_around(const Syntax& part, const Syntax& name, const Syntax* product) {
    if (part.kind == Syntax::Kind::name && part.offset == name.offset) {
        return product;
    }
    const bool is_arithmetic = part.is_call("/") || part.is_call("+") || part.is_call("-");
    const Syntax* const outer = product != nullptr && (is_arithmetic || part.is_call("*")) ? product
                                : part.is_call("*")                                        ? &part
                                                    : nullptr;
    for (const Syntax& argument : part.arguments) {
        if (const Syntax* const found = product_around(argument, name, outer)) {
            return found;
        }
    }
    return nullptr;
}

/// Whether `name` stands in a product with a number, as in 3 * N.
bool is_multiplied(const Syntax& part, const Syntax& name) {
    const auto holds = [&](const Syntax& argument) { return is_multiplied(argument, name); };
    return (part.is_call("*") &&
            std::ranges::count(part.arguments, name.offset, &Syntax::offset) > 0 &&
            std::ranges::count(part.arguments, Syntax::Kind::number, &Syntax::kind) > 0) ||
           std::ranges::any_of(part.arguments, holds);
}

} // namespace

TotalChecks::TotalChecks(const System& system, Notes* notes) : system_(system), notes_(notes) {
    for (const RowShapes::Array& array : system.model().layout().shapes.arrays) {
        state_axes_ |= array.rows == RowShapes::List::states ? array.dimensions : 0;
    }
}

void TotalChecks::warn(const std::string& text) const {
    if (notes_ != nullptr) {
        notes_->warn(text);
    }
}

void TotalChecks::check(const Expression& expression, const Syntax& name, const Meaning& meaning,
                        const Group& around) {
    const NamedArray* const array = meaning.array;
    if (notes_ != nullptr) {
        stages_.check(expression, name, meaning, start_, *notes_);
    }
    if (state_axes_ != 0 && notes_ != nullptr) {
        Reading& reading = readings_[expression.text()];
        const bool is_parameter = meaning.address.bank == Bank::parameters;
        const bool is_computed = is_unchanging(system_.model().layout(), meaning);
        reading.added |=
            !is_parameter && !is_computed && array != nullptr && array->counts ? meaning.open() : 0;
        if ((is_computed ||
             (is_parameter && meaning.address.row < system_.model().inputs.size())) &&
            !is_multiplied(expression.root(), name)) {
            reading.parameters[name.name] = {total_of(meaning),
                                             state_axes_ & ~around.axes &
                                                 ~(array != nullptr ? array->axes : 0)};
        }
        warn_of_sizes(reading);
    }
    if (meaning.open() == 0 || array->counts) {
        return;
    }
    const Dimensions& dimensions = system_.dimensions();
    const std::string open = join(dimensions.names(meaning.open()));
    if (meaning.address.bank == Bank::controls) {
        expression.refuse(
            name, fmt::format("{} has a level for each {}", in_quotes(name.name), open),
            fmt::format("Say which, as in {0}.{1}, or how to combine them, as in mean({0}, {2}). "
                        "A metric may also be \"by\" a dimension.",
                        name.name,
                        join(dimensions.labels(dimensions.groups(meaning.open())[0]), "."), open));
    }
    const std::string fact =
        fmt::format("{} has a value for each {}, and an expression adds them up", name.name, open);
    if (const Syntax* const product = product_around(expression.root(), name, nullptr)) {
        warn(fmt::format("{} before it multiplies. To multiply group by group, write sum({}, {}).",
                         fact, expression.text_of(*product), open));
    } else {
        warn(fmt::format("{}. That is wrong for a rate or a share: divide one total by another "
                         "instead. Only if the total of {} itself is meant, write sum({}, {}).",
                         fact, name.name, name.name, open));
    }
}

void TotalChecks::check_metric(const Expression& expression, const Syntax& name,
                               const Group& around) {
    if (around.axes != 0) {
        const std::string each = join(system_.dimensions().names(around.axes), " and ");
        warn(
            fmt::format("In {0}, the metric {1} is everybody's, and not each {2}'s. For each one's "
                        "own, give {1} the same \"by\". If everybody's is meant, write sum({1}).",
                        in_quotes(expression.text()), name.name, each));
    }
    if (notes_ != nullptr) {
        Reading& reading = readings_[expression.text()];
        reading.added |= state_axes_;
        warn_of_sizes(reading);
    }
}

double TotalChecks::total_of(const Meaning& parameter) {
    const std::size_t cells =
        parameter.array != nullptr ? system_.dimensions().cells(parameter.array->axes) : 1;
    const auto [bank, first] = parameter.address;
    double total = 0;
    for (std::size_t row = first; row < first + cells; ++row) {
        total += bank == Bank::parameters ? system_.inputs()[row].value : start_.output(row);
    }
    return total;
}

/// A parameter is the size of each label if so many copies of it make up the population. The 2%
/// leave room for first cases that are added on top.
void TotalChecks::warn_of_sizes(const Reading& reading) {
    const Dimensions& dimensions = system_.dimensions();
    for (const auto& [name, parameter] : reading.parameters) {
        const auto [total, lacking] = parameter;
        for (Axes axes = total > 1 ? lacking : 0; axes != 0; axes = (axes - 1) & lacking) {
            const Axes missed = axes & reading.added;
            const double copies = total * static_cast<double>(dimensions.cells(axes));
            if (dimensions.cells(missed) > 1 && std::abs(copies / start_.population() - 1) < 0.02) {
                warn(fmt::format(
                    "{0} is the size for each {1}, but an expression sets it against a "
                    "total over them all. For the size of them all, write ({2} * {0}).",
                    name, join(dimensions.names(missed), " and "), dimensions.cells(missed)));
                break;
            }
        }
    }
}

} // namespace cordon

#include "study/stages/integral_checks.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

class IntegralCheck {
public:
    IntegralCheck(const Simulation& simulation, const Variant& scenario, Notes& notes)
        : simulation_(simulation), scenario_(scenario), notes_(notes) {}

    /// `sum` is the call to integral or discounted in which `part` stands, if any.
    void visit(const MetricRequest& metric, const Syntax& part, const Syntax* sum) const {
        if (part.is_call("discounted")) {
            check_span();
        }
        if (sum != nullptr) {
            check_instant(metric, part, *sum);
            check_total(metric, part, *sum);
        }
        if (part.is_call("rate")) {
            return;
        }
        const bool sums = part.is_call("discounted") || part.is_call("integral");
        for (const Syntax& argument : part.arguments) {
            visit(metric, argument, sums ? &part : sum);
        }
    }

private:
    void check_span() const {
        constexpr double longest_life = 120; // A horizon in years is no longer.
        if (!scenario_.has("time_unit") && simulation_.point().back() <= longest_life) {
            notes_.warn("discounted() takes its rate by the year, and the horizon is in days, so "
                        "next to nothing is discounted. If the model's time is in years, write "
                        "\"time_unit: year\"; if it is in days, \"time_unit: day\".");
        }
    }

    void check_instant(const MetricRequest& metric, const Syntax& part, const Syntax& sum) const {
        const auto is_time = [](const Syntax& side) {
            return side.kind == Syntax::Kind::name && side.name == "t";
        };
        if (simulation_.is_daily() || !part.is_call("==") ||
            std::ranges::none_of(part.arguments, is_time)) {
            return;
        }
        const std::string cause =
            fmt::format("{} holds for one instant, and so adds nothing to {}()",
                        in_quotes(metric.expression.text_of(part)), sum.name);
        if (sum.is_call("discounted")) {
            metric.expression.refuse(part, cause,
                                     "Add a one-off amount outside the brackets. After 5 years at "
                                     "3% that is: discounted(...) + AMOUNT / 1.03^5");
        }
        notes_.warn("In the metric " + in_quotes(metric.name) + ", " + cause +
                    ". Add a one-off amount outside the brackets, as in: integral(...) + at(x, 5)");
    }

    void check_total(const MetricRequest& metric, const Syntax& part, const Syntax& sum) const {
        const auto is_tally = [&](const Traced& variable) {
            return variable.name == part.name && (variable.flags & CORDON_VARIABLE_TALLY) != 0;
        };
        if (sum.is_call("discounted") && part.kind == Syntax::Kind::name &&
            std::ranges::any_of(simulation_.traced(), is_tally)) {
            notes_.warn(fmt::format(
                "The metric {0} discounts {1}, which is a running total, so what has accrued "
                "counts again at every moment. For its present value, write discounted(FLOW, "
                "RATE), where FLOW is the expression of what flows into {1}.",
                in_quotes(metric.name), in_quotes(part.name)));
        }
    }

    const Simulation& simulation_;
    const Variant& scenario_;
    Notes& notes_;
};

} // namespace

void check_integrals(const Simulation& simulation, const Variant& scenario, Notes& notes) {
    const IntegralCheck check(simulation, scenario, notes);
    for (const MetricRequest& metric : simulation.blueprint().metrics) {
        check.visit(metric, metric.expression.root(), nullptr);
    }
}

} // namespace cordon

// The two functions of metrics that put a value on a policy: no_policy and discounted.
#include "core/scalar.hpp"
#include "engine/metric_compiler.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {

Term MetricCompiler::without_policy(const Expression& expression, const Syntax& call,
                                    const Viewpoint& viewpoint, const MetricRequest* within) {
    if (call.arguments.size() != 1) {
        expression.refuse(call, "no_policy takes one value",
                          "For example: no_policy(final(D)) - final(D)");
    }
    // Compiling it here too refuses what is wrong with it, and marks its names as read.
    const Term own = translate(expression, call.arguments[0], viewpoint, within);
    if (system_.policies().empty()) {
        return own;
    }
    const std::size_t cell = system_.inputs().size() + reductions.size();
    reductions.push_back({Reduction::Kind::baseline, baselines.size(), expression.text_of(call)});
    baselines.push_back({expression, call.arguments[0], viewpoint.owner.block().path(),
                         within != nullptr ? within->name : "", is_models(within), viewpoint.group,
                         cell});
    return graph.input(0, cell);
}

Term MetricCompiler::translate(const BaselineRequest& request) {
    const std::vector<MetricRequest>& metrics =
        request.within_models ? model_metrics_ : own_metrics_;
    const auto within = std::ranges::find(metrics, request.within, &MetricRequest::name);
    return translate(request.expression, request.part, {system_.model(), request.group},
                     within != metrics.end() ? &*within : nullptr);
}

/// The integral of x / (1 + rate)^years: the rate is the yearly one that guidelines state.
Term MetricCompiler::discounted(const Expression& expression, const Syntax& call,
                                const Viewpoint& viewpoint) {
    if (call.arguments.size() != 2) {
        expression.refuse(call, "discounted takes a value and a yearly rate",
                          "For example: discounted(cost * I, 3%)");
    }
    const Syntax& written = call.arguments[1];
    const Term fixed_rate = fixed(expression, written, viewpoint);
    std::vector<double> point(system_.inputs().size());
    std::ranges::transform(system_.inputs(), point.begin(), &Input::value);
    const double rate =
        Routine(graph, std::span(&fixed_rate, 1)).run_on_records(point.data(), point.size(), 1)[0];
    if (!(std::abs(rate) < 1)) {
        expression.refuse(
            written,
            fmt::format("a yearly discount rate lies between -1 and 1, but this is {}", rate),
            rate >= 1 ? fmt::format("For a percentage, write {}%.", to_text(rate))
                      : "Write it as in 3%.");
    }
    using enum Operation;
    Graph& signals = signal_compiler_.graph();
    const Term growth =
        signals.apply(add, signals.constant(1),
                      signal_compiler_.translate(expression, written, viewpoint, false));
    const Term years_back = signals.apply(multiply, signal_compiler_.read(Address{Bank::time, 0}),
                                          signals.constant(-1 / system_.calendar().per_year()));
    const Term weight =
        signals.apply(exp, signals.apply(multiply, signals.apply(log, growth), years_back));
    const Term value = signal_compiler_.translate(expression, call.arguments[0], viewpoint, true);
    return record(Reduction::Kind::integral, expression.text_of(call), integrands,
                  signals.apply(multiply, value, weight));
}

} // namespace cordon

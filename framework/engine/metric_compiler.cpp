#include "engine/metric_compiler.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace cordon {
namespace {

std::vector<std::string> reducers() {
    return {"final",    "max",  "min", "argmax", "argmin",
            "integral", "mean", "at",  "days",   "first_day"};
}

bool is_condition(const Syntax& part) {
    constexpr std::array tests{"<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "is_missing"};
    return std::ranges::any_of(tests, [&](const char* test) { return part.is_call(test); });
}

std::vector<MetricRequest> metrics_of(const Part& model) {
    const Location& where = model.block().where();
    std::vector<MetricRequest> metrics;
    for (const Variable& own : model.layout().metrics) {
        metrics.push_back({own.name, Expression(own.expression, where), own.title, own.unit});
    }
    if (!metrics.empty()) {
        return metrics;
    }
    for (const bool peak : {false, true}) {
        for (const Variable& state : model.layout().states) {
            if ((state.flags & untraced) == 0 && (!peak || (state.flags & counts_infected) != 0)) {
                metrics.push_back(
                    {(peak ? "peak_" : "final_") + state.name,
                     Expression(fmt::format("{}(`{}`)", peak ? "max" : "final", state.name), where),
                     (state.title.empty() ? state.name : state.title) +
                         (peak ? " at the peak" : " at the end"),
                     state.unit});
            }
        }
    }
    return metrics;
}

} // namespace

MetricCompiler::MetricCompiler(const System& system, const Names& names, SignalCompiler& compiler,
                               const std::vector<MetricRequest>& own_metrics)
    : system_(system), names_(names), signal_compiler_(compiler), own_metrics_(own_metrics),
      model_metrics_(metrics_of(system.model())), owners_(model_metrics_.size(), &system.model()) {
    for (const Part& policy : system.policies()) {
        for (const Variable& own : policy.layout().metrics) {
            const bool taken =
                std::ranges::count(model_metrics_, own.name, &MetricRequest::name) > 0;
            model_metrics_.push_back({(taken ? policy.block().path() + '.' : "") + own.name,
                                      Expression(own.expression, policy.block().where()), own.title,
                                      own.unit});
            owners_.push_back(&policy);
        }
    }
}

Term MetricCompiler::metric(const MetricRequest& request) {
    const SizeLimit& limit = limits::expression_depth;
    const Expression& expression = request.expression;
    const auto [entry, added] = compiled_.try_emplace(&request, -1);
    if (added) {
        // Going from one metric into the next takes as much stack as four levels of an expression.
        const std::size_t cost = expression.root().depth + 4;
        depth_ += cost;
        if (depth_ > limit.value()) {
            expression.refuse(expression.root(),
                              "this chain of metrics is over " + limit.describe(),
                              limit.remedy("List each metric after those that it names."));
        }
        const Part& owner =
            is_models(&request)
                ? *owners_[static_cast<std::size_t>(&request - model_metrics_.data())]
                : system_.model();
        entry->second = translate(expression, expression.root(), owner, &request);
        depth_ -= cost;
    } else if (entry->second < 0) {
        expression.refuse(expression.root(),
                          "metric " + in_quotes(request.name) + " depends on itself",
                          "Define it from states, parameters and other metrics.");
    }
    return entry->second;
}

Term MetricCompiler::fixed(const Expression& expression, const Syntax& part, const Part& owner) {
    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& word) -> std::optional<Term> {
        const auto address = names_.find(word.name, owner);
        if (address && address->bank != Bank::parameters) {
            expression.refuse(word, in_quotes(word.name) + " changes during the run",
                              "Only numbers, dates and parameters can stand here.");
        }
        return address ? std::optional(graph.input(0, address->row)) : std::nullopt;
    };
    vocabulary.known = [&] { return names_.all(); };
    vocabulary.calendar = system_.calendar();
    return cordon::translate(graph, expression, part, vocabulary);
}

Term MetricCompiler::translate(const Expression& expression, const Syntax& part, const Part& owner,
                               const MetricRequest* within) {
    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& word) {
        return name(expression, word, owner, within);
    };
    vocabulary.call = [&](const Expression&, const Syntax& call) -> std::optional<Term> {
        if (call.name == "no_policy") {
            return without_policy(expression, call, owner, within);
        }
        if (call.name == "discounted") {
            return discounted(expression, call, owner);
        }
        return reduce(expression, call, owner);
    };
    vocabulary.known = [&] {
        std::vector<std::string> known;
        for (const auto* list : {&own_metrics_, &std::as_const(model_metrics_)}) {
            for (const MetricRequest& request : *list) {
                known.push_back(request.name);
            }
        }
        std::ranges::copy(names_.all(), std::back_inserter(known));
        return known;
    };
    vocabulary.functions = reducers();
    vocabulary.functions.insert(vocabulary.functions.end(), {"no_policy", "discounted"});
    vocabulary.calendar = system_.calendar();
    return cordon::translate(graph, expression, part, vocabulary);
}

std::optional<Term> MetricCompiler::name(const Expression& expression, const Syntax& part,
                                         const Part& owner, const MetricRequest* within) {
    // The model's metrics never see the scenario's, and `deaths: 1000 * deaths` means the model's.
    const auto own = std::ranges::find(own_metrics_, part.name, &MetricRequest::name);
    const auto models = std::ranges::find(model_metrics_, part.name, &MetricRequest::name);
    if (own != own_metrics_.end() && !is_models(within) && &*own != within) {
        return metric(*own);
    }
    if (models != model_metrics_.end() && &*models != within) {
        return metric(*models);
    }
    const auto address = names_.find(part.name, owner);
    if (!address) {
        return within != nullptr && within->name == part.name ? std::optional(metric(*within))
                                                              : std::nullopt;
    }
    if (address->bank != Bank::parameters) {
        expression.refuse(
            part, in_quotes(part.name) + " changes during the run, but one number is needed here",
            fmt::format("Say which: final({0}), max({0}), mean({0}), at({0}, 30), ...", part.name));
    }
    return graph.input(0, address->row);
}

std::optional<Term> MetricCompiler::reduce(const Expression& expression, const Syntax& call,
                                           const Part& owner) {
    using Kind = Reduction::Kind;
    const std::string& function = call.name;
    const bool extreme = function == "max" || function == "min";
    if (std::ranges::count(reducers(), function) == 0 || (extreme && call.arguments.size() > 1)) {
        return std::nullopt;
    }
    if (call.arguments.size() != (function == "at" ? 2 : 1)) {
        const bool tests = function == "days" || function == "first_day";
        expression.refuse(call,
                          function + (function == "at" ? " takes two values" : " takes one value"),
                          "For example: " + function +
                              (function == "at" ? "(I, 30)" : (tests ? "(I > 0.1)" : "(I)")));
    }
    const std::string text = expression.text_of(call);
    const bool sampled = function == "final" || function == "at";
    Graph& signals = signal_compiler_.graph();
    const Term value = signal_compiler_.translate(expression, call.arguments[0], owner, !sampled);
    if (sampled) {
        return function == "final" ? record(Kind::final, text, finals, value)
                                   : record(Kind::at, text, samples, value,
                                            fixed(expression, call.arguments[1], owner));
    }
    if (function == "first_day" ||
        (function.starts_with("arg") && is_condition(call.arguments[0]))) {
        const double wanted = function == "argmin" ? 0 : 1;
        return record(Kind::first_day, text, peaks,
                      signals.apply(Operation::select, value, signals.constant(wanted),
                                    signals.constant(1 - wanted)));
    }
    if (function.ends_with("max") || function.ends_with("min")) {
        const bool lowest = function.ends_with("min");
        const Term peak = record(extreme ? Kind::peak : Kind::peak_time, text, peaks,
                                 lowest ? signals.apply(Operation::negate, value) : value);
        return lowest && extreme ? graph.apply(Operation::subtract, graph.constant(0), peak) : peak;
    }
    const Term integral = record(
        Kind::integral, text, integrands,
        function == "days" ? signals.apply(Operation::both, value, signals.constant(1)) : value);
    if (function != "mean") {
        return integral;
    }
    return graph.apply(Operation::divide, integral,
                       record(Kind::final, text, finals, signal_compiler_.read({Bank::time, 0})));
}

Term MetricCompiler::record(Reduction::Kind kind, const std::string& text, std::vector<Term>& rows,
                            Term value, Term day) {
    const auto [entry, added] = recorded_.try_emplace({kind, value, day});
    if (added) {
        const auto row = static_cast<std::size_t>(std::ranges::find(rows, value) - rows.begin());
        if (row == rows.size()) {
            rows.push_back(value);
        }
        if (kind == Reduction::Kind::at) {
            sample_days.push_back(day);
        }
        entry->second = graph.input(0, system_.inputs().size() + reductions.size());
        reductions.push_back({kind, row, text});
    }
    return entry->second;
}

bool MetricCompiler::is_models(const MetricRequest* request) const {
    return std::ranges::any_of(model_metrics_,
                               [&](const MetricRequest& own) { return &own == request; });
}

} // namespace cordon

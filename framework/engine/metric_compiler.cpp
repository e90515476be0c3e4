#include "engine/metric_compiler.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "engine/across_groups.hpp"
#include "engine/traced.hpp"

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

std::vector<MetricRequest> metrics_of(const Part& model, const Names& names) {
    const Location& where = model.block().where();
    std::vector<MetricRequest> metrics;
    for (const Variable& own : model.layout().metrics) {
        metrics.push_back({own.name, Expression(own.expression, where), own.title, own.unit});
    }
    if (!metrics.empty()) {
        return metrics;
    }
    for (const bool peak : {false, true}) {
        for (const auto& [state, meaning] : shown_rows(model.layout(), names, Bank::states)) {
            if (!peak || (state.flags & counts_infected) != 0) {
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
    : graph(names.new_graph()), system_(system), names_(names), signal_compiler_(compiler),
      own_metrics_(own_metrics), model_metrics_(metrics_of(system.model(), names)),
      owners_(model_metrics_.size(), &system.model()) {
    for (const Part& policy : system.policies()) {
        // A policy with `each` has its metrics by that dimension.
        const std::vector<std::string> each = system.dimensions().names(policy.group.axes);
        if (system.dimensions().cell(policy.group, policy.group.axes) > 0) {
            continue;
        }
        for (const Variable& own : policy.layout().metrics) {
            const bool taken =
                std::ranges::count(model_metrics_, own.name, &MetricRequest::name) > 0;
            model_metrics_.push_back({(taken ? policy.block().path() + '.' : "") + own.name,
                                      Expression(own.expression, policy.block().where()), own.title,
                                      own.unit,
                                      each.empty() ? Node{} : Node::scalar(each.front())});
            owners_.push_back(&policy);
        }
    }
}

Term MetricCompiler::metric(const MetricRequest& request, const Group& group) {
    const SizeLimit& limit = limits::expression_depth;
    const Expression& expression = request.expression;
    const auto [entry, added] = compiled_.try_emplace({&request, group}, -1);
    if (added) {
        // Going from one metric into the next takes as much stack as four levels of an expression.
        const std::size_t cost = expression.root().depth + 4;
        depth_ += cost;
        if (depth_ > limit.value()) {
            expression.refuse(expression.root(),
                              "this chain of metrics is over " + limit.describe(),
                              limit.remedy("List each metric after those that it names."));
        }
        const Part* owner = &system_.model();
        if (is_models(&request)) {
            owner = owners_[static_cast<std::size_t>(&request - model_metrics_.data())] +
                    system_.dimensions().cell(group, group.axes);
        }
        entry->second = translate(expression, expression.root(), {*owner, group}, &request);
        depth_ -= cost;
    } else if (entry->second < 0) {
        expression.refuse(expression.root(),
                          "metric " + in_quotes(request.name) + " depends on itself",
                          "Define it from states, parameters and other metrics.");
    }
    return entry->second;
}

Term MetricCompiler::fixed(const Expression& expression, const Syntax& part,
                           const Viewpoint& viewpoint) {
    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& word) -> std::optional<Term> {
        const auto meaning = names_.find(expression, word, viewpoint);
        if (!meaning) {
            return std::nullopt;
        }
        if (meaning->address.bank != Bank::parameters) {
            expression.refuse(
                word,
                in_quotes(word.name) +
                    (is_unchanging(system_.model().layout(), *meaning)
                         ? " is computed by the model, and so is not known before the run"
                         : " changes during the run"),
                "Only numbers, dates and parameters can stand here.");
        }
        signal_compiler_.totals.check(expression, word, *meaning, viewpoint.group);
        return names_.read(graph, *meaning, 0);
    };
    vocabulary.known = [&] { return names_.all(); };
    vocabulary.calendar = system_.calendar();
    return cordon::translate(graph, expression, part, vocabulary);
}

Term MetricCompiler::translate(const Expression& expression, const Syntax& part,
                               const Viewpoint& viewpoint, const MetricRequest* within) {
    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& word) {
        return name(expression, word, viewpoint, within);
    };
    vocabulary.call = [&](const Expression&, const Syntax& call) -> std::optional<Term> {
        if (call.name == "no_policy") {
            return without_policy(expression, call, viewpoint, within);
        }
        if (call.name == "discounted") {
            return discounted(expression, call, viewpoint);
        }
        if (call.name == "max_between" || call.name == "min_between") {
            return between(expression, call, viewpoint);
        }
        const auto combined = across(expression, call, viewpoint, within);
        return combined ? combined : reduce(expression, call, viewpoint);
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
    vocabulary.functions.insert(vocabulary.functions.end(),
                                {"no_policy", "discounted", "max_between", "min_between"});
    vocabulary.calendar = system_.calendar();
    return cordon::translate(graph, expression, part, vocabulary);
}

std::pair<const MetricRequest*, std::string_view>
MetricCompiler::find_metric(std::string_view name, const MetricRequest* within) const {
    // The model's metrics never see the scenario's, and `deaths: 1000 * deaths` means the model's.
    for (const auto* list : {&own_metrics_, &model_metrics_}) {
        for (const MetricRequest& request : *list) {
            if (&request == within || (list == &own_metrics_ && is_models(within))) {
                continue;
            }
            if (name == request.name) {
                return {&request, {}};
            }
            if (!request.by.is_empty() && name.starts_with(request.name + '.')) {
                return {&request, name.substr(request.name.size() + 1)};
            }
        }
    }
    return {nullptr, {}};
}

Term MetricCompiler::read_metric(const Expression& expression, const Syntax& part,
                                 const Group& around, const MetricRequest* within) {
    const auto [request, labels] = find_metric(part.name, within);
    const Dimensions& dimensions = system_.dimensions();
    const Axes axes = axes_of(*request);
    const auto refuse = [&](const std::string& cause, const std::string& remedy) {
        expression.refuse(part, cause, remedy);
    };
    const Group group =
        dimensions.read_labels(labels, axes, {}, refuse).and_also(around).within(axes);
    if (const Axes open = axes & ~group.axes; open != 0) {
        const std::string names = join(dimensions.names(open));
        refuse(fmt::format("{} has a value for each {}", in_quotes(part.name), names),
               fmt::format("Say which, as in {0}.{1}, or how to combine them: sum({0}, {2}), or "
                           "likewise mean, min or max.",
                           part.name, join(dimensions.labels(dimensions.groups(open)[0]), "."),
                           names));
    }
    const Term term = metric(*request, group);
    if (axes == 0 && dimensions.size() > 0 &&
        graph.reads(std::span(&term, 1), 0, system_.inputs().size())) {
        signal_compiler_.totals.check_metric(expression, part, around);
    }
    return term;
}

std::optional<Term> MetricCompiler::name(const Expression& expression, const Syntax& part,
                                         const Viewpoint& viewpoint, const MetricRequest* within) {
    if (find_metric(part.name, within).first != nullptr) {
        return read_metric(expression, part, viewpoint.group, within);
    }
    const auto meaning = names_.find(expression, part, viewpoint);
    if (!meaning) {
        return within != nullptr && within->name == part.name
                   ? std::optional(metric(*within, viewpoint.group))
                   : std::nullopt;
    }
    if (is_unchanging(system_.model().layout(), *meaning)) {
        return record(Reduction::Kind::final, part.name, finals,
                      signal_compiler_.translate(expression, part, viewpoint, false));
    }
    if (meaning->address.bank != Bank::parameters) {
        expression.refuse(
            part, in_quotes(part.name) + " changes during the run, but one number is needed here",
            fmt::format("Say which: final({0}), max({0}), mean({0}), at({0}, 30), ...", part.name));
    }
    signal_compiler_.totals.check(expression, part, *meaning, viewpoint.group);
    return names_.read(graph, *meaning, 0);
}

std::optional<Term> MetricCompiler::across(const Expression& expression, const Syntax& call,
                                           const Viewpoint& viewpoint,
                                           const MetricRequest* within) {
    const AcrossGroups combine{
        system_.dimensions(), graph,
        [&](const Syntax& word) -> std::optional<Axes> {
            if (const auto [request, labels] = find_metric(word.name, within); request != nullptr) {
                const Axes axes = axes_of(*request);
                const auto refuse = [&](const std::string& cause, const std::string& remedy) {
                    expression.refuse(word, cause, remedy);
                };
                return axes & ~system_.dimensions().read_labels(labels, axes, {}, refuse).axes;
            }
            const auto meaning = names_.find(expression, word, {viewpoint.owner, {}});
            return meaning ? std::optional(meaning->open()) : std::nullopt;
        },
        [&](const Syntax& inner, const Group& group) {
            return translate(expression, inner, {viewpoint.owner, group}, within);
        }};
    return combine(expression, call, viewpoint.group);
}

Term MetricCompiler::between(const Expression& expression, const Syntax& call,
                             const Viewpoint& viewpoint) {
    if (call.arguments.size() != 3) {
        expression.refuse(call, call.name + " takes a value and two days",
                          "For example: " + call.name + "(I, 30, 60)");
    }
    const bool lowest = call.name == "min_between";
    Term value = signal_compiler_.translate(expression, call.arguments[0], viewpoint, true);
    value = lowest ? signal_compiler_.graph().apply(Operation::negate, value) : value;
    // Its peak starts afresh at each end, so no plain max may share that row.
    const auto [row, added] = stretch_rows_.try_emplace(value, peaks.size());
    if (added) {
        peaks.push_back(value);
    }
    stretch_ends.push_back(fixed(expression, call.arguments[1], viewpoint));
    stretch_ends.push_back(fixed(expression, call.arguments[2], viewpoint));
    const Term peak = graph.input(0, system_.inputs().size() + reductions.size());
    reductions.push_back({Reduction::Kind::stretch_peak, row->second, expression.text_of(call)});
    return lowest ? graph.apply(Operation::subtract, graph.constant(0), peak) : peak;
}

std::optional<Term> MetricCompiler::reduce(const Expression& expression, const Syntax& call,
                                           const Viewpoint& viewpoint) {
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
    const Term value =
        signal_compiler_.translate(expression, call.arguments[0], viewpoint, !sampled);
    if (sampled) {
        return function == "final" ? record(Kind::final, text, finals, value)
                                   : record(Kind::at, text, samples, value,
                                            fixed(expression, call.arguments[1], viewpoint));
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
    if (system_.flows() != nullptr) {
        // A stochastic run may start from an RunOrigin, later than day 0.
        return graph.apply(Operation::divide, integral,
                           record(Kind::integral, text, integrands, signals.constant(1)));
    }
    return graph.apply(
        Operation::divide, integral,
        record(Kind::final, text, finals, signal_compiler_.read(Address{Bank::time, 0})));
}

Term MetricCompiler::record(Reduction::Kind kind, const std::string& text, std::vector<Term>& rows,
                            Term value, Term day) {
    const auto [entry, added] = recorded_.try_emplace({kind, value, day});
    if (added) {
        const std::size_t row = rows_.try_emplace({&rows, value}, rows.size()).first->second;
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

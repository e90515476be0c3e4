#include "engine/measures.hpp"

#include "core/text.hpp"
#include "document/path.hpp"
#include "engine/hinted_checks.hpp"
#include "engine/metric_compiler.hpp"
#include "engine/traced.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// Whether the user could have set the signal, but left it.
bool is_left_as_default(const Block& block, const Variable& signal) {
    const Location& where = block.where(signal.name);
    return where.line == block.where().line && where.column == block.where().column &&
           find_path(block.resolved(), signal.name) != nullptr;
}

Expression signal_of(const Part& part, const Variable& signal) {
    const Block& block = part.block();
    if (!is_left_as_default(block, signal)) {
        return {signal.expression, block.where(signal.name)};
    }
    std::string hint = fmt::format(
        "{} reads {} unless you set {}.{} to an expression that suits this model.",
        block.plugin().label(), in_quotes(signal.expression), block.path(), signal.name);
    // Where one default does not suit the model, the others may be as wrong and yet compile.
    for (const Variable& other : part.layout().signals) {
        if (other.name != signal.name && is_left_as_default(block, other)) {
            hint += fmt::format("\nCheck {} too, which is {}.", other.name,
                                in_quotes(other.expression));
        }
    }
    return {signal.expression, block.where(signal.name), hint};
}

std::vector<Term> signal_terms(const System& system, SignalCompiler& compiler) {
    std::vector<Term> terms;
    std::vector<Expression> expressions;
    for (const Part& policy : system.policies()) {
        for (const Variable& signal : policy.layout().signals) {
            const Expression& expression = expressions.emplace_back(signal_of(policy, signal));
            terms.push_back(
                compiler.translate(expression, expression.root(), {policy}, !policy.clock));
        }
    }
    // One test of all takes as long as a test of each.
    for (std::size_t row = 0; compiler.reads_policy_outputs(terms); ++row) {
        if (compiler.reads_policy_outputs(std::span(&terms[row], 1))) {
            expressions[row].refuse(expressions[row].root(),
                                    "a signal cannot read a policy's output",
                                    "Use the model's states, outputs and controls.");
        }
    }
    return terms;
}

/// The host cannot see into a model's outputs and rates, any of which may read a control.
void note_neutral_controls(const System& system, const Graph& graph, std::span<const Term> signals,
                           Notes& notes) {
    std::set<std::string> seen; // With `each`, one label stands for all.
    for (const Part& policy : system.policies()) {
        const std::span<const Term> own = signals.first(policy.layout().signals.size());
        signals = signals.subspan(own.size());
        const auto reads = [&](Bank bank) {
            return graph.reads(own, static_cast<std::size_t>(bank));
        };
        if (policy.layout().continuous && !policy.clock && system.scheme().grid == 0 &&
            seen.insert(policy.block().path()).second &&
            (reads(Bank::controls) || reads(Bank::rates) || reads(Bank::outputs))) {
            notes.note(policy.block().path() +
                       " follows its signal at every instant, so that signal is computed with "
                       "each control at its neutral value, in the model's outputs and rates too.");
        }
    }
}

/// An objective that is nothing but a metric takes that metric's title and unit.
Output describe_objective(const ObjectiveRequest& request, std::span<const Term> signals,
                          std::span<const Term> metrics, std::span<const Output> outputs) {
    Output output{Output::Kind::objective, request.name,
                  request.name == "objective" ? "Objective (" + request.block.plugin().id + ')'
                                              : ""};
    const auto same = signals.size() == 1 ? std::ranges::find(metrics, signals[0]) : metrics.end();
    if (same != metrics.end() && request.name != "objective") {
        output.title = outputs[static_cast<std::size_t>(same - metrics.begin())].title;
    }
    return output;
}

/// Expressions may name such a metric, but it is no column.
bool is_detail(const Layout& model, const std::string& metric) {
    const auto found = std::ranges::find(model.metrics, metric, &Variable::name);
    return found != model.metrics.end() && (found->flags & untraced) != 0;
}

/// A search takes a run with no objective for the worst, although "never" may be the best.
void note_unguarded_first_days(const System& system, MetricCompiler& summary,
                               std::span<const Term> signals, Notes& notes) {
    for (std::size_t index = 0; index < summary.reductions.size(); ++index) {
        const Reduction& reduction = summary.reductions[index];
        if (reduction.kind != Reduction::Kind::first_day) {
            continue;
        }
        const Term day = summary.graph.input(0, system.inputs().size() + index);
        const Term guard = summary.graph.apply(Operation::is_missing, day);
        const std::vector<std::size_t> uses = summary.graph.uses(signals);
        if (uses[static_cast<std::size_t>(day)] > 0 && uses[static_cast<std::size_t>(guard)] == 0) {
            notes.note(fmt::format("An objective reads {0}, so a run in which that never happens "
                                   "fails, and no search will choose it. To count never as late, "
                                   "write if(is_missing({0}), horizon, {0}).",
                                   reduction.text));
        }
    }
}

/// Adds an output for each group of a metric that is `by` some dimensions.
void add_by_group(const System& system, const MetricRequest& metric, MetricCompiler& summary,
                  Measures& measures, std::vector<Term>& terms) {
    const Dimensions& dimensions = system.dimensions();
    const Axes axes = summary.axes_of(metric);
    GroupTable& table = group_table(measures.group_tables, system, axes, false);
    if (table.labels.find(metric.name) != nullptr) {
        metric.by.refuse(in_quotes(metric.name) + " would name two columns of " + table.labels.name,
                         "Give the metric another name.");
    }
    table.values.push_back(metric.name);
    const std::size_t first = terms.size();
    for (std::size_t index = 0; const Group& group : dimensions.groups(axes)) {
        terms.push_back(summary.metric(metric, group));
        measures.outputs.push_back(
            {Output::Kind::metric, metric.name + table.keys[index++], metric.title, metric.unit});
    }
    if (terms.size() > first + 1 && std::ranges::count(std::span(terms).subspan(first),
                                                       terms.back()) == std::ssize(table.keys)) {
        metric.expression.refuse(metric.expression.root(),
                                 "this is the same for each " + join(dimensions.names(axes)),
                                 "Another metric that it names keeps its meaning, which is for "
                                 "everybody. Write out what "
                                 "to compute from the states, as in final(R), or remove \"by\".");
    }
}

/// Lists the outputs, and gives the terms that the summary routine writes.
std::vector<Term> summary_terms(const System& system, const Blueprint& blueprint,
                                MetricCompiler& summary, Measures& measures, Notes* notes) {
    std::vector<Output>& outputs = measures.outputs;
    std::vector<Term> terms;
    if (blueprint.shown != Blueprint::Shown::none) {
        const bool own = blueprint.shown == Blueprint::Shown::own;
        for (const MetricRequest& metric : own ? blueprint.metrics : summary.model_metrics()) {
            if (!own && is_detail(system.model().layout(), metric.name)) {
                continue;
            }
            if (summary.axes_of(metric) != 0) {
                add_by_group(system, metric, summary, measures, terms);
                continue;
            }
            terms.push_back(summary.metric(metric));
            outputs.push_back({Output::Kind::metric, metric.name, metric.title, metric.unit});
            const std::vector<Variable>& rows = system.model().layout().outputs;
            if (const auto named =
                    std::ranges::find(rows, metric.expression.text(), &Variable::name);
                named != rows.end() && metric.title.empty()) {
                outputs.back().title = named->title;
            }
            // A scenario's metric that only repeats the model's keeps its title and unit. A title
            // that only restates its expression, as that of final_C does, gives way to the name.
            for (const MetricRequest& models : summary.model_metrics()) {
                const std::string& text = metric.expression.text();
                if (metric.title.empty() &&
                    (text == models.name || text == models.expression.text())) {
                    const std::string subject = models.name.substr(models.name.find('_') + 1);
                    const bool restates =
                        metric.name != models.name && text.ends_with('(' + subject + ')');
                    outputs.back().title = restates ? "" : models.title;
                    outputs.back().unit = models.unit;
                }
            }
        }
    }
    std::vector<Term> signals;
    for (std::size_t index = 0; index < blueprint.objectives.size(); ++index) {
        const Part& objective = system.objectives()[index];
        const std::size_t first = signals.size();
        for (const Variable& signal : objective.layout().signals) {
            signals.push_back(summary.translate(signal_of(objective, signal), {objective}));
        }
        outputs.push_back(describe_objective(blueprint.objectives[index],
                                             std::span(signals).subspan(first), terms, outputs));
    }
    if (notes != nullptr) {
        note_unguarded_first_days(system, summary, signals, *notes);
    }
    for (const Expression& extra : blueprint.extras) {
        terms.push_back(summary.translate(extra, {system.model()}));
        outputs.push_back({Output::Kind::extra, extra.text()});
    }
    for (const BaselineRequest& request : blueprint.baselines) {
        terms.push_back(summary.translate(request));
        outputs.push_back({Output::Kind::extra, request.expression.text_of(request.part)});
    }
    terms.insert(terms.end(), signals.begin(), signals.end());
    return terms;
}

} // namespace

Measures::Measures(const System& system, const Blueprint& blueprint, Notes* notes) {
    const Names names(system);
    SignalCompiler compiler(system, names, notes);
    MetricCompiler metrics(system, names, compiler, blueprint.metrics);

    std::vector<Term> watched = signal_terms(system, compiler);
    if (notes != nullptr) {
        note_neutral_controls(system, compiler.graph(), watched, *notes);
    }
    signals = compiler.compile(watched);
    signal_latches = compiler.latches().size();
    const std::vector<Term> summed = summary_terms(system, blueprint, metrics, *this, notes);

    const std::vector<Term> columns = list_traced(system, blueprint, names, compiler, *this);
    std::vector<Term> levels(traced.size(), metrics.graph.constant(missing));
    for (std::size_t column = 0; column < traced.size(); ++column) {
        if (const std::string& level = traced[column].expression; !level.empty()) {
            const Expression reference(level, system.model().block().where());
            levels[column] = metrics.fixed(reference, reference.root(), {system.model()});
        }
    }

    std::vector<Term> watch_terms = compiler.latches().watched();
    latches = compiler.latches();
    latch_texts = compiler.latch_texts();
    watch_terms.insert(watch_terms.end(), metrics.peaks.begin(), metrics.peaks.end());
    watches = compiler.compile(watch_terms);
    integrands = compiler.compile(metrics.integrands);
    samples = compiler.compile(metrics.samples);
    finals = compiler.compile(metrics.finals);
    for (const std::size_t row :
         compiler.graph().rows_read(metrics.samples, static_cast<std::size_t>(Bank::states))) {
        append_row(sampled_states, row);
    }
    trajectory = compiler.compile(columns);
    for (SignalRoutine* routine : {&watches, &integrands, &samples, &finals, &trajectory}) {
        routine->needs = routine->needs.signals ? routine->needs | signals.needs : routine->needs;
    }
    signals.needs.signals = true;

    watched.insert(watched.end(), watch_terms.begin(), watch_terms.end());
    watched.insert(watched.end(), metrics.integrands.begin(), metrics.integrands.end());
    oscillates = compiler.oscillates(watched);

    reductions = metrics.reductions;
    baselines = metrics.baselines;
    peak_is_timed.resize(metrics.peaks.size());
    for (std::size_t index = 0; index < reductions.size(); ++index) {
        const Reduction& reduction = reductions[index];
        (reduction.kind == Reduction::Kind::at             ? sampled
         : reduction.kind == Reduction::Kind::stretch_peak ? stretched
                                                           : closing)
            .push_back(index);
        if (reduction.kind == Reduction::Kind::peak_time) {
            peak_is_timed[reduction.row] = true;
        }
    }
    std::vector<Term> days = metrics.sample_days;
    days.insert(days.end(), metrics.stretch_ends.begin(), metrics.stretch_ends.end());
    sample_days = Routine(metrics.graph, days);
    sample_days_vary = metrics.graph.reads(days, 0);
    summary = Routine(metrics.graph, summed);
    references = Routine(metrics.graph, levels);

    if (notes != nullptr) {
        note_late_events(system, *notes);
    }
    known = names.all();
    unread = system.model().instance->unread_names();
    std::erase_if(unread, [&](const std::string& name) { return names.was_read(name); });
    for (const std::string& path : system.read_by_formulas()) {
        if (path.starts_with("model.")) {
            for (const std::string_view word : split(path, '.')) {
                std::erase(unread, word);
            }
        }
    }
    for (std::size_t row = system.parameter_row(); row < system.horizon_row(); ++row) {
        const std::string& path = system.inputs()[row].name;
        if (!names.was_found(row) && !system.read_by_formulas().contains(path)) {
            idle.insert(path);
        }
    }
}

} // namespace cordon

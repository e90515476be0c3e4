#include "engine/measures.hpp"

#include "core/text.hpp"
#include "document/path.hpp"
#include "engine/metric_compiler.hpp"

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
    for (const Part& policy : system.policies()) {
        for (const Variable& signal : policy.layout().signals) {
            const Expression expression = signal_of(policy, signal);
            terms.push_back(compiler.translate(expression, expression.root(), policy, true));
            if (compiler.reads_policy_outputs(std::span(&terms.back(), 1))) {
                expression.refuse(expression.root(), "a signal cannot read a policy's output",
                                  "Use the model's states, outputs and controls.");
            }
        }
    }
    return terms;
}

/// Lists the trajectory's columns, and gives the address of each.
std::vector<Address> list_traced(const System& system, std::vector<Traced>& traced) {
    std::vector<Address> addresses;
    const auto add = [&](const Variable& variable, Traced::Kind kind, Address address) {
        if ((variable.flags & untraced) == 0) {
            traced.push_back({variable, kind});
            addresses.push_back(address);
        }
    };
    const Layout& model = system.model().layout();
    for (std::size_t row = 0; row < model.states.size(); ++row) {
        add(model.states[row], Traced::Kind::state, {Bank::states, row});
    }
    for (std::size_t row = 0; row < model.controls.size(); ++row) {
        if (row == 0 || system.drives(row)) {
            add(model.controls[row], Traced::Kind::control, {Bank::controls, row});
        }
    }
    for (const Part& part : system.dynamic()) {
        std::size_t row = part.first.outputs;
        for (Variable output : part.layout().outputs) {
            output.name.insert(0, &part == &system.model() ? "" : part.block().path() + '.');
            add(output, Traced::Kind::output, {Bank::outputs, row++});
        }
    }
    return addresses;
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

/// Lists the outputs, and gives the terms that the summary routine writes.
std::vector<Term> summary_terms(const System& system, const Blueprint& blueprint,
                                MetricCompiler& summary, std::vector<Output>& outputs,
                                Notes* notes) {
    std::vector<Term> terms;
    if (blueprint.shown != Blueprint::Shown::none) {
        const bool own = blueprint.shown == Blueprint::Shown::own;
        for (const MetricRequest& metric : own ? blueprint.metrics : summary.model_metrics()) {
            if (!own && is_detail(system.model().layout(), metric.name)) {
                continue;
            }
            terms.push_back(summary.metric(metric));
            outputs.push_back({Output::Kind::metric, metric.name, metric.title, metric.unit});
            // A scenario's metric that only repeats the model's keeps its title and unit.
            for (const MetricRequest& models : summary.model_metrics()) {
                const std::string& text = metric.expression.text();
                if (metric.title.empty() &&
                    (text == models.name || text == models.expression.text())) {
                    outputs.back().title = models.title;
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
            signals.push_back(summary.translate(signal_of(objective, signal), objective));
        }
        outputs.push_back(describe_objective(blueprint.objectives[index],
                                             std::span(signals).subspan(first), terms, outputs));
    }
    if (notes != nullptr) {
        note_unguarded_first_days(system, summary, signals, *notes);
    }
    for (const Expression& extra : blueprint.extras) {
        terms.push_back(summary.translate(extra, system.model()));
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
    SignalCompiler compiler(system, names);
    MetricCompiler metrics(system, names, compiler, blueprint.metrics);

    std::vector<Term> watched = signal_terms(system, compiler);
    signals = compiler.compile(watched);
    const std::vector<Term> summed = summary_terms(system, blueprint, metrics, outputs, notes);

    std::vector<Term> columns;
    std::vector<Term> levels;
    for (const Address address : list_traced(system, traced)) {
        const std::string& level = traced[columns.size()].expression;
        const Expression reference(level.empty() ? "0 / 0" : level, system.model().block().where());
        levels.push_back(metrics.fixed(reference, reference.root(), system.model()));
        columns.push_back(compiler.read(address));
    }

    std::vector<Term> watch_terms = compiler.latches().watched();
    latches = compiler.latches();
    latch_texts = compiler.latch_texts();
    watch_terms.insert(watch_terms.end(), metrics.peaks.begin(), metrics.peaks.end());
    watches = compiler.compile(watch_terms);
    integrands = compiler.compile(metrics.integrands);
    samples = compiler.compile(metrics.samples);
    finals = compiler.compile(metrics.finals);
    sampled_states =
        compiler.graph().rows_read(metrics.samples, static_cast<std::size_t>(Bank::states));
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
        (reduction.kind == Reduction::Kind::at ? sampled : closing).push_back(index);
        if (reduction.kind == Reduction::Kind::peak_time) {
            peak_is_timed[reduction.row] = true;
        }
    }
    sample_days = Routine(metrics.graph, metrics.sample_days);
    sample_days_vary = metrics.graph.reads(metrics.sample_days, 0);
    summary = Routine(metrics.graph, summed);
    references = Routine(metrics.graph, levels);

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

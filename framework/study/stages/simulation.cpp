#include "study/stages/simulation.hpp"

#include "core/scalar.hpp"
#include "core/team.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "engine/particles.hpp"
#include "engine/simulator.hpp"
#include "scenario/blueprint.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/stages/baseline_runs.hpp"
#include "study/stages/stars.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

namespace cordon {

/// A simulator that one thread has to itself for a while.
class Simulation::Lease {
public:
    explicit Lease(const Simulation& owner) : owner_(owner) {
        {
            const std::scoped_lock lock(owner.mutex_);
            if (!owner.idle_.empty()) {
                simulator_ = std::move(owner.idle_.back());
                owner.idle_.pop_back();
                return;
            }
        }
        simulator_ = std::make_unique<Simulator>(*owner.blueprint_, owner.environment_);
    }
    ~Lease() {
        const std::scoped_lock lock(owner_.mutex_);
        owner_.idle_.push_back(std::move(simulator_));
    }
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;

    Simulator& operator*() const { return *simulator_; }
    Simulator* operator->() const { return simulator_.get(); }

private:
    const Simulation& owner_;
    std::unique_ptr<Simulator> simulator_;
};

Simulation::Simulation(Context& context, const Variant& scenario, const Needs& needs)
    : context_(context), trace_step_(scenario.trace_step) {
    // The scenario stays as it is where it already has the numbers that will vary.
    try {
        build(scenario, needs);
    } catch (const InputError&) {
        if (needs.varied.empty()) {
            throw;
        }
    }
    for (const Assignment& varied : needs.varied) {
        if (varied.value.is_empty()) {
            continue;
        }
        const auto input = find_any_input(varied.path);
        if ((!has_star(varied.path) || &varied >= needs.varied.data() + needs.staged) &&
            (!input || !inputs_[*input].is_free())) {
            stand_ins_.push_back(varied);
            if (&varied < needs.varied.data() + needs.staged) {
                warn_if_collapsed(scenario, varied.path);
                if (!scenario.has(varied.path)) {
                    undeclared_.insert(varied.path);
                }
                warn_if_unlinked(scenario, varied.path);
            }
        }
    }
    if (!stand_ins_.empty() || idle_.empty()) {
        // A list grows by one index at a time.
        std::ranges::stable_sort(stand_ins_, {}, [](const Assignment& assignment) {
            return std::pair(assignment.path.size(), assignment.path);
        });
        build(scenario.with(stand_ins_), needs);
    }
    try {
        idle_.front()->check(point_);
    } catch (const PluginFault&) {
        throw;
    } catch (const InputError&) {
        // A plugin may refuse to start at the scenario's own point, which no run need have.
        if (needs.varied.empty()) {
            throw;
        }
    }
}

Simulation::~Simulation() = default;

/// Also where it is the plugin that computes the expression, as a model in YAML does.
void Simulation::warn_if_unlinked(const Variant& scenario, const std::string& path) const {
    const auto input = find_any_input(path);
    std::string formula = input ? inputs_[*input].formula : "";
    if (const Node* written = find_path(scenario.document, path);
        formula.empty() && written != nullptr && written->is_scalar() &&
        lower(written->text).find_first_of("abcdefghijklmnopqrstuvwxyz") != std::string::npos &&
        !parse_number(written->text)) {
        formula = written->text;
    }
    if (!formula.empty()) {
        context_.notes.warn(fmt::format("{} is written as {}, but it is varied or drawn, so it no "
                                        "longer follows that expression.",
                                        path, in_quotes(formula)));
    }
}

/// A stage sets one number, which takes the place of a whole map, list or table.
void Simulation::warn_if_collapsed(const Variant& scenario, const std::string& path) const {
    std::vector<std::string> items = paths();
    std::erase_if(items, [&](const std::string& item) {
        return !lower(item).starts_with(lower(path) + '.');
    });
    const Node* written = find_path(scenario.document, path);
    if (items.size() > 1 ||
        (items.empty() && written != nullptr && (written->is_map() || written->items.size() > 1))) {
        context_.notes.warn(fmt::format(
            "{0} holds several values, and varying or drawing it replaces them all with one shared "
            "number. To keep them apart, write {0}.*, or name each on a line of its own, as in "
            "{1}. If one number is meant, write {0} as one.",
            path, items.empty() ? path + ".NAME" : items.front()));
    }
}

void Simulation::build(const Variant& scenario, const Needs& needs) {
    environment_ = context_.environment(scenario);
    idle_.clear();
    Blueprint& blueprint = blueprint_.emplace(blueprint_of(scenario, context_.registry));
    blueprint.extras = needs.extras;
    if (needs.extras_only) {
        blueprint.shown = Blueprint::Shown::none;
        blueprint.objectives.clear();
        blueprint.traced_by = Node{};
    }
    auto simulator = std::make_unique<Simulator>(blueprint, environment_);
    inputs_ = simulator->inputs();
    if (blueprint.solver.is_stochastic()) {
        replicate_input_ = simulator->system().replicate_row();
        // Two copies of the states, and of a dozen rows that the engine keeps beside them.
        particle_width_ = 2 * (simulator->system().state_count() + 12);
    }
    outputs_ = simulator->outputs();
    traced_ = simulator->traced();
    if (const std::string unit = calendar().unit_name();
        std::ranges::count(traced_, unit, &Traced::name) > 0) {
        throw InputError(scenario.place_of({"time_unit"}),
                         in_quotes(unit) + " would name both the time and a value of the model",
                         "Give the model's value another name.");
    }
    group_tables_ = simulator->group_tables();
    shapes_ = simulator->system().model().layout().shapes;
    cost_ = simulator->cost();
    is_daily_ = simulator->system().model().layout().daily;
    unread_ = simulator->unread();
    idle_parameters_ = simulator->idle();
    namesakes_ = simulator->system().namesakes();
    if (scenario.calibrate && !scenario.calibrate->fit.empty()) {
        refuse_following_horizon(simulator->system());
    }
    horizon_ = {};
    if (!inputs_.back().formula.empty()) {
        std::set<std::string> read;
        horizon_ = simulator->system().formulas(std::array{Node::scalar("horizon")}, read);
    }
    point_.clear();
    std::ranges::transform(inputs_, std::back_inserter(point_), &Input::value);
    baselines_ = simulator->baselines().empty()
                     ? nullptr
                     : std::make_unique<BaselineRuns>(blueprint, environment_, *simulator);
    idle_.push_back(std::move(simulator));
    for (const Block* block : blueprint.blocks()) {
        context_.provenance.add_plugin(block->plugin());
    }
}

/// The runs of a fit end with its data, which would move such a setting.
void Simulation::refuse_following_horizon(const System& system) const {
    for (const auto& [path, formula] : system.values().formulas()) {
        const auto is_horizon = [](const auto& name) { return name.second == "horizon"; };
        if (!path.starts_with("objective") && std::ranges::any_of(formula.paths, is_horizon)) {
            throw InputError(formula.expression.where(),
                             "a setting cannot follow the horizon, since the runs of a fit end "
                             "with its data",
                             "Name the number, as in \"parameters: {days: 300}\", and write days "
                             "both here and as the horizon.");
        }
    }
}

void Simulation::share_reads(const Simulation& other) const {
    const std::scoped_lock lock(mutex_);
    std::erase_if(unread_, [&](const std::string& name) {
        return std::ranges::count(other.unread_, name) == 0;
    });
    std::erase_if(idle_parameters_,
                  [&](const std::string& path) { return !other.idle_parameters_.contains(path); });
}

std::vector<std::string> Simulation::names() const { return Lease(*this)->names(); }

std::vector<Variable> Simulation::model_metrics() const {
    return Lease(*this)->system().model().layout().metrics;
}

std::vector<std::map<std::string, std::size_t>> Simulation::policy_inputs() const {
    const Lease simulator(*this);
    std::vector<std::map<std::string, std::size_t>> all;
    for (const Part& policy : simulator->system().policies()) {
        std::map<std::string, std::size_t>& own = all.emplace_back();
        for (std::size_t row = 0; row < policy.inputs.size(); ++row) {
            own[policy.layout().parameters[row].name] = policy.inputs[row];
        }
    }
    return all;
}

std::optional<std::string> Simulation::objective_signal() const {
    const Lease simulator(*this);
    const std::span<const Part> objectives = simulator->system().objectives();
    if (objectives.empty() || objectives.front().layout().signals.size() != 1 ||
        !objectives.front().layout().parameters.empty()) {
        return std::nullopt;
    }
    return objectives.front().layout().signals.front().expression;
}

void Simulation::note_unread() const {
    const std::scoped_lock lock(mutex_);
    std::vector<std::string> quoted(unread_.size());
    std::ranges::transform(unread_, quoted.begin(), in_quotes);
    if (!quoted.empty()) {
        // One that only a stage names takes the place of the value that was meant to vary.
        const bool is_staged = std::ranges::any_of(undeclared_, [&](const std::string& path) {
            return std::ranges::count(unread_, path.substr(path.rfind('.') + 1)) > 0;
        });
        context_.notes.add(
            {is_staged ? Severity::warning : Severity::note,
             blueprint_->model.path() + ": the equations never read " + join(quoted) +
                 ", nor does a metric, policy, objective or fit. Check the spelling."});
    }
}

std::set<std::string> Simulation::idle_parameters() const {
    const std::scoped_lock lock(mutex_);
    for (const std::string& path : idle_parameters_) {
        if (const std::string& rival = namesakes_.at(path); !rival.empty()) {
            throw InputError(
                inputs_[*find_any_input(path)].where,
                fmt::format("nothing reads {}, and it does not set {}", path, rival),
                fmt::format("Give the value to {1} instead, or write there: {0}", path, rival));
        }
        // Only a stage names it, so it is mistyped.
        const auto named = std::ranges::find(stand_ins_, path, &Assignment::path);
        if (named != stand_ins_.end() && undeclared_.contains(path)) {
            std::vector<std::string> others = paths();
            std::erase(others, path);
            throw InputError(named->where, "the scenario has no " + path + ", and nothing reads it",
                             suggest(path, others));
        }
    }
    return idle_parameters_;
}

PointFormulas Simulation::formulas(std::span<const Node> texts) const {
    std::set<std::string> read;
    PointFormulas compiled = Lease(*this)->system().formulas(texts, read);
    const std::scoped_lock lock(mutex_);
    for (const std::string& path : read) {
        idle_parameters_.erase(path);
        std::erase(unread_, path.substr(path.rfind('.') + 1));
    }
    return compiled;
}

std::vector<Assignment> Simulation::resolved() const {
    std::vector<Assignment> all;
    if (const Node& parameters = blueprint_->parameters; !parameters.is_empty()) {
        all.push_back({"parameters", parameters, parameters.where});
    }
    for (const Block* block : blueprint_->blocks()) {
        all.push_back({block->path(), block->resolved(), block->where()});
    }
    if (blueprint_->horizon.is_empty() || has_stand_in("horizon")) {
        const Location& where = blueprint_->model.where();
        all.push_back({"horizon", Node::scalar(to_text(point_.back()), where), where});
    }
    return all;
}

bool Simulation::has_stand_in(const std::string& path) const {
    return std::ranges::any_of(
        stand_ins_, [&](const Assignment& one) { return equal_ignoring_case(one.path, path); });
}

RunOptions Simulation::options_for(const Origins& origins) const {
    throw_if_cancelled(context_.workers.stop());
    RunOptions options{.stop = context_.workers.stop(), .origins = origins};
    if (baselines_) {
        options.fill_baselines = [this, plain = options](std::span<RunState> runs) {
            baselines_->fill(runs, plain);
        };
    }
    return options;
}

Outcomes Simulation::reworded(Outcomes outcomes) const {
    if (!calendar().counts_days()) {
        for (auto& [run, reason] : outcomes.errors) {
            reason = calendar().reworded(reason);
        }
    }
    return outcomes;
}

Outcomes Simulation::run(std::span<const double> points, double max_steps, const Origins& origins,
                         bool notes_moments) const {
    RunOptions options = options_for(origins);
    options.max_steps = max_steps;
    options.notes_moments = notes_moments;
    const std::size_t width = inputs_.size();
    // About a tenth of a millisecond, against the hundredth that ranks take to exchange outcomes.
    const auto worth_a_rank = static_cast<std::size_t>(std::ceil(64 / cost_));
    return reworded(
        share_out(points.size() / width, worth_a_rank, [&](std::size_t first, std::size_t count) {
            return run_slices(points.subspan(first * width, count * width), options);
        }));
}

Outcomes Simulation::run_traced(std::span<const double> points, const Origins& origins,
                                Traces& traces) const {
    check_trace_size(points);
    const RunOptions options = options_for(origins);
    const Lease simulator(*this);
    std::vector<RunState> runs = simulator->start(points, trace_step_);
    simulator->advance(runs, infinity, options);
    if (options.fill_baselines) {
        options.fill_baselines(runs);
    }
    traces = {simulator->take_trajectories(runs), std::vector<Table>(runs.size())};
    return reworded(simulator->outcomes(runs));
}

std::size_t Simulation::batch_size() const {
    constexpr std::size_t most_numbers = 4'000'000; // 32 MB, of which the runs make a few copies.
    // The most keeps many threads' lanes full. Only a model that runs alone comes near the least.
    return std::clamp<std::size_t>(most_numbers / (inputs_.size() + outputs_.size()), 16, 8192);
}

void Simulation::with_particles(std::span<const double> point, std::size_t count,
                                const std::function<void(Particles&)>& work) const {
    const Lease simulator(*this);
    Particles particles(*simulator, point, count, {.stop = context_.workers.stop()});
    work(particles);
}

Outcomes Simulation::run_slices(std::span<const double> points, const RunOptions& options) const {
    // A slice's last runs leave lanes empty, so slices are long; but each free thread gets one.
    constexpr std::size_t longest = 4096;
    const std::size_t width = inputs_.size();
    const std::size_t count = points.size() / width;
    const std::size_t threads = context_.workers.available();
    const auto worth_a_thread = static_cast<std::size_t>(std::max(8.0, 64 / cost_));
    const std::size_t slice =
        lanes_for(std::clamp((count + threads - 1) / threads, worth_a_thread, longest));
    if (count <= slice) {
        return Lease(*this)->run(points, options);
    }
    std::vector<Outcomes> parts((count + slice - 1) / slice);
    context_.workers.for_each(parts.size(), [&](std::size_t part) {
        const std::size_t first = part * slice;
        parts[part] = Lease(*this)->run(
            points.subspan(first * width, std::min(slice, count - first) * width), options);
    });
    Outcomes all{outputs_.size()};
    for (std::size_t part = 0; part < parts.size(); ++part) {
        all.append(std::move(parts[part]), part * slice);
    }
    return all;
}

void Simulation::warn_of_short_times(std::span<const double> points) const {
    if (!Lease(*this)->system().model().layout().daily) {
        return;
    }
    const std::string unit = calendar().unit_name();
    for (std::size_t k = 0; k < inputs_.size(); ++k) {
        const Input& input = inputs_[k];
        bool is_short = false;
        if (input.name.starts_with("polic") && input.unit == unit + 's' && input.formula.empty()) {
            for (std::size_t at = k; at < points.size(); at += inputs_.size()) {
                is_short = is_short || (points[at] > 0 && points[at] < 1);
            }
        }
        if (is_short) {
            context_.notes.warn(fmt::format(
                "{0} is under a {1}, but the model reads its controls once a {1}. A measure then "
                "acts for a whole {1} or not at all. Give it a whole {1} at a lower level, or make "
                "the model continuous.",
                input.name, unit));
        }
    }
}

void Simulation::pass_on_warnings(const Outcomes& outcomes) const {
    for (const auto& [run, texts] : outcomes.warnings) {
        for (const std::string& text : texts) {
            context_.notes.warn(calendar().reworded(text));
        }
    }
}

double Simulation::trace_cells(std::span<const double> point) const {
    const double days = horizon_.size() > 0 ? horizon_(point).front() : point.back();
    return (days / trace_step_ + 1) * static_cast<double>(traced_.size() + 1);
}

/// The study has checked its size, but not with a horizon that is searched for or drawn.
void Simulation::check_trace_size(std::span<const double> points) const {
    double cells = 0;
    for (std::size_t first = 0; first < points.size(); first += inputs_.size()) {
        cells += trace_cells(points.subspan(first, inputs_.size()));
    }
    check_cells(cells, inputs_.back().where, "the trajectories are", "Lengthen output.step.");
}

StackedTraces Simulation::trace(std::span<const double> points) const {
    check_trace_size(points);
    StackedTraces traces =
        Lease(*this)->trace_stacked(points, trace_step_, {.stop = context_.workers.stop()});
    traces.outcomes = reworded(std::move(traces.outcomes));
    return traces;
}

Traces Simulation::trace(std::span<const double> points, const Origins& origins,
                         const MomentsByRun& moments) const {
    check_trace_size(points);
    return Lease(*this)->trace(points, trace_step_, moments,
                               {.stop = context_.workers.stop(), .origins = origins});
}

} // namespace cordon

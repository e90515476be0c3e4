#include "study/stages/baseline_runs.hpp"

#include "core/text.hpp"
#include "engine/simulator.hpp"
#include "study/stages/expression_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace cordon {
namespace {

/// About 16 MB of baselines are kept. A sweep over the model meets each only once anyway.
constexpr std::size_t most_kept_numbers = std::size_t{1} << 21U;
constexpr std::size_t numbers_an_entry = 24; // What the map's node and the vectors take besides.

/// Without its objective, such a name would fall to a value of the model's or the scenario's.
void refuse_owners_settings(const BaselineRequest& request, std::span<const Input> inputs) {
    const Syntax* const name = find_part(request.part, [&](const Syntax& part) {
        return part.kind == Syntax::Kind::name && request.owner != "model" &&
               std::ranges::count(inputs, request.owner + '.' + part.name, &Input::name) > 0;
    });
    if (name != nullptr) {
        request.expression.refuse(
            *name, fmt::format("no_policy cannot read a setting of {}", in_quotes(request.owner)),
            "Move it outside the brackets.");
    }
}

} // namespace

bool BaselineRuns::ByBits::operator()(const Point& a, const Point& b) const {
    return std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) < 0;
}

BaselineRuns::BaselineRuns(Blueprint blueprint, Environment environment, Simulator& full)
    : blueprint_(std::move(blueprint)), environment_(std::move(environment)) {
    environment_.notes = nullptr; // The full simulation has given them.
    for (const BaselineRequest& request : full.baselines()) {
        refuse_owners_settings(request, full.inputs());
    }
    remove_policies(full);
    try {
        idle_.push_back(std::make_unique<Simulator>(blueprint_, environment_));
    } catch (const PluginFault&) {
        throw;
    } catch (const InputError& error) {
        throw InputError(
            error.where(),
            "no_policy() runs the model with every policy removed, and then " + error.cause(),
            "Neither the model nor what no_policy encloses may read a policy's settings or "
            "outputs. Count a measure by its control, which is then neutral, as in: "
            "integral(mitigation)");
    }
    const Simulator& bare = *idle_.front();
    std::map<std::string, std::size_t> rows;
    for (std::size_t row = 0; row < full.inputs().size(); ++row) {
        rows.emplace(full.inputs()[row].name, row);
    }
    for (const Input& input : bare.inputs()) {
        // A parameter that only the policies read must not make baselines differ.
        if (!bare.idle().contains(input.name)) {
            copied_.emplace_back(own_point_.size(), rows.at(input.name));
        }
        own_point_.push_back(input.value);
    }
}

BaselineRuns::~BaselineRuns() = default;

void BaselineRuns::remove_policies(Simulator& full) {
    std::vector<std::string> removed;
    for (const Block* block : blueprint_.blocks()) {
        if (block != &blueprint_.model) {
            removed.push_back(block->path() + '.');
        }
    }
    const ScenarioValues& values = full.system().values();
    const auto follows_removed = [&](const std::string& path) {
        return values.formulas().contains(path) &&
               std::ranges::any_of(values.sources(path), [&](const std::string& source) {
                   return std::ranges::any_of(removed, [&](const std::string& start) {
                       return source.starts_with(start);
                   });
               });
    };
    std::erase_if(blueprint_.parameters.items, [&](const Node& parameter) {
        bool follows = false;
        for_each_value(
            parameter, "parameters." + parameter.key,
            [&](const std::string& path, const Node&) { follows |= follows_removed(path); });
        return follows;
    });
    // Each baseline lasts as long as its run, whatever that horizon follows.
    blueprint_.horizon =
        Node::scalar(fmt::format("{}", full.inputs().back().value), blueprint_.horizon.where);
    blueprint_.policies.clear();
    blueprint_.objectives.clear();
    blueprint_.extras.clear();
    blueprint_.pinned.clear();
    blueprint_.shown = Blueprint::Shown::none;
    blueprint_.baselines = full.baselines();
}

BaselineRuns::Point BaselineRuns::point_of(const RunState& run) const {
    Point point = own_point_;
    for (const auto& [own, full] : copied_) {
        point[own] = run.record[full];
    }
    return point;
}

void BaselineRuns::fill(std::span<RunState> runs, const RunOptions& options) {
    Baselines wanted;
    std::vector<std::pair<RunState*, Baselines::const_iterator>> pairs;
    for (RunState& run : runs) {
        if (run.status == RunState::Status::finished) {
            pairs.emplace_back(&run, wanted.try_emplace(point_of(run)).first);
        }
    }
    compute(wanted, options);
    for (const auto& [run, entry] : pairs) {
        const Baseline& baseline = *entry->second;
        if (baseline.error) {
            run->fail("with no policy, " + *baseline.error);
        }
        for (const std::string& warning : baseline.warnings) {
            run->warnings.insert("With no policy: " + warning);
        }
        for (std::size_t index = 0; index < baseline.values.size(); ++index) {
            run->record[blueprint_.baselines[index].cell] = baseline.values[index];
        }
    }
}

void BaselineRuns::compute(Baselines& wanted, const RunOptions& options) {
    std::vector<double> points;
    std::unique_ptr<Simulator> simulator;
    {
        const std::scoped_lock lock(mutex_);
        for (auto& [point, baseline] : wanted) {
            // A run from filtered states depends on more than its point, so it is not kept.
            if (const auto known = known_.find(point); known != known_.end() && !options.origins) {
                baseline = known->second;
            } else {
                points.insert(points.end(), point.begin(), point.end());
            }
        }
        if (points.empty()) {
            return;
        }
        if (!idle_.empty()) {
            simulator = std::move(idle_.back());
            idle_.pop_back();
        }
    }
    if (!simulator) {
        simulator = std::make_unique<Simulator>(blueprint_, environment_);
    }
    Outcomes outcomes = simulator->run(points, options);

    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(simulator));
    if (known_.size() * (own_point_.size() + outcomes.width + numbers_an_entry) >
        most_kept_numbers) {
        known_.clear();
    }
    std::size_t run = 0;
    for (auto& [point, baseline] : wanted) {
        if (baseline) {
            continue;
        }
        Baseline made{{outcomes.of(run).begin(), outcomes.of(run).end()}};
        if (const auto error = outcomes.errors.find(run); error != outcomes.errors.end()) {
            made.error = std::move(error->second);
        }
        if (const auto texts = outcomes.warnings.find(run); texts != outcomes.warnings.end()) {
            made.warnings = std::move(texts->second);
        }
        baseline = std::make_shared<const Baseline>(std::move(made));
        if (!options.origins) {
            known_.emplace(point, baseline);
        }
        ++run;
    }
}

void note_idle_no_policy(const Blueprint& blueprint, Notes& notes) {
    const auto calls_it = [](const MetricRequest& metric) {
        return find_part(metric.expression.root(),
                         [](const Syntax& part) { return part.is_call("no_policy"); }) != nullptr;
    };
    if (blueprint.policies.empty() && std::ranges::any_of(blueprint.metrics, calls_it)) {
        notes.note("In a row that has no policy, no_policy(x) is x itself. It removes policies, "
                   "and leaves the model's settings as the row has them.");
    }
}

} // namespace cordon

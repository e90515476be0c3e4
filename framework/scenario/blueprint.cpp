#include "scenario/blueprint.hpp"

#include "core/lanes.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "scenario/scenario.hpp"

#include <fmt/format.h>

#include <set>

namespace cordon {
namespace {

/// Sets `value` from the block's `key`, if it is there.
void read_number(const Node& block, const char* key, Range range, double& value) {
    if (const Node* const given = block.find(key)) {
        value = given->as_number();
        check_range(range, value, key, given->where);
    }
}

Solver read_solver(const Node& block) {
    block.allow_keys("solver", {"method", "rtol", "atol", "step", "max_step", "max_steps",
                                "max_switches", "instruction_set"});
    Solver solver;
    if (const Node* const method = block.find("method")) {
        solver.method =
            static_cast<Solver::Method>(method->as_choice({"dop853", "dopri5", "euler"}));
    }
    read_number(block, "rtol", {1e-14, 0.1}, solver.rtol);
    read_number(block, "atol", {1e-100, infinity}, solver.atol);
    read_number(block, "step", {1e-6, infinity}, solver.step);
    read_number(block, "max_step", {1e-6, infinity}, solver.max_step);
    read_number(block, "max_steps", {10, infinity}, solver.max_steps);
    read_number(block, "max_switches", {1, infinity}, solver.max_switches);
    if (solver.method == Solver::Method::euler) {
        block.at("step", "0.01");
    } else if (const Node* const step = block.find("step")) {
        step->refuse_key("only Euler's method takes a fixed step",
                         "Add \"method: euler\", or cap the adaptive steps with \"max_step\".");
    }
    return solver;
}

void check_name(const Node& entry, std::string_view what) {
    if (!is_plain_name(entry.key) || entry.key.find('.') != std::string::npos) {
        entry.refuse_key(fmt::format("{} cannot name {}", in_quotes(entry.key), what),
                         "Use letters, digits and underscores, and start with a letter.");
    }
    if (entry.key == "objective" || entry.key == "error" || entry.key == "case" ||
        entry.key == "horizon") {
        entry.refuse_key(in_quotes(entry.key) + " is a column of Cordon's own",
                         "Choose another name.");
    }
}

MetricRequest read_metric(const Node& entry) {
    check_name(entry, "a metric");
    if (!entry.is_map()) {
        return {entry.key, Expression(entry.as_text(), entry.where)};
    }
    entry.allow_keys("a metric", {"expression", "title", "unit"});
    const Node& expression = entry.at("expression", "max(I)");
    const auto text = [&](const char* key) {
        return entry.find(key) != nullptr ? entry.find(key)->as_text() : std::string();
    };
    return {entry.key, Expression(expression.as_text(), expression.where), text("title"),
            text("unit")};
}

std::vector<MetricRequest> read_metrics(const Node& block) {
    std::vector<MetricRequest> metrics;
    std::set<std::string> names;
    // A list picks some of the model's own.
    for (Node entry : block.is_map() ? block.as_map() : block.as_list()) {
        if (!block.is_map()) {
            entry.key = entry.as_text();
            entry.key_where = entry.where;
            if (!is_plain_name(entry.key) || !names.insert(entry.key).second) {
                entry.refuse("a list of metrics names each of the model's own at most once",
                             "To define one, write a map, as in: metrics: {peak: max(I)}");
            }
        }
        metrics.push_back(read_metric(entry));
    }
    return metrics;
}

/// The entries of `policies` or `objectives`.
std::span<const Node> named_blocks(const Node* map, std::string_view what) {
    if (map == nullptr) {
        return {};
    }
    if (!map->is_map() || map->find("plugin") != nullptr) {
        map->refuse(
            fmt::format("{} must map names of your choice to blocks", in_quotes(map->key)),
            fmt::format("Write it as in: {}: {{first: {{plugin: ID}}, second: {{plugin: ID}}}}",
                        map->key));
    }
    for (const Node& entry : map->items) {
        check_name(entry, what);
    }
    return map->items;
}

} // namespace

bool is_simulation(const Node& scenario, const Registry& registry) {
    const Node* const model = section(scenario, "model");
    if (model == nullptr) {
        return false;
    }
    const Node& id = model->is_scalar() ? *model : model->at("plugin", "ID (see: cordon plugins)");
    return registry.find(id, {PluginKind::dynamic_model, PluginKind::statistical_model}).kind ==
           PluginKind::dynamic_model;
}

Blueprint read_blueprint(const Node& scenario, const Registry& registry) {
    const double start_date = start_date_of(scenario);
    const auto block = [&](const Node& node, std::string path, PluginKind kind) {
        return Block(registry, node, std::move(path), {kind}, start_date);
    };
    Blueprint blueprint{
        block(scenario.at("model", "{plugin: ID}"), "model", PluginKind::dynamic_model)};
    if (const Node* const policy = section(scenario, "policy")) {
        blueprint.policies.push_back(block(*policy, "policy", PluginKind::policy));
    }
    for (const Node& entry : named_blocks(section(scenario, "policies"), "a policy")) {
        if (entry.text != "null") {
            blueprint.policies.push_back(block(entry, "policies." + entry.key, PluginKind::policy));
        }
    }
    if (const Node* const objective = section(scenario, "objective")) {
        blueprint.objectives.push_back(
            {"objective", block(*objective, "objective", PluginKind::objective)});
    }
    for (const Node& entry : named_blocks(section(scenario, "objectives"), "an objective")) {
        blueprint.objectives.push_back(
            {entry.key, block(entry, "objectives." + entry.key, PluginKind::objective)});
    }
    if (const Node* const metrics = section(scenario, "metrics")) {
        blueprint.metrics = read_metrics(*metrics);
        blueprint.shown = Blueprint::Shown::own;
    }
    if (const Node* const horizon = section(scenario, "horizon")) {
        blueprint.horizon = horizon->as_day(start_date);
        check_range(positive, *blueprint.horizon, "horizon", horizon->where);
        if (*blueprint.horizon > static_cast<double>(limits::horizon.value())) {
            throw over_limit(limits::horizon, horizon->where, "the horizon is");
        }
    }
    if (const Node* const solver = section(scenario, "solver")) {
        blueprint.solver = read_solver(*solver);
    }
    return blueprint;
}

std::uint32_t instruction_set_of(const Node& scenario) {
    const std::uint32_t best = best_instruction_set();
    const Node* const pinned = find_path(scenario, "solver.instruction_set");
    if (pinned == nullptr) {
        return best;
    }
    const auto chosen =
        static_cast<std::uint32_t>(pinned->as_choice({"portable", "avx2", "avx512", "auto"}));
    if (chosen > CORDON_ISA_AVX512) {
        return best;
    }
    if (chosen > best) {
        pinned->refuse("this processor does not have " + pinned->text,
                       fmt::format("Its best is {}.", instruction_set_name(best)));
    }
    return chosen;
}

OutputOptions::OutputOptions(const Node& scenario) {
    const Node* const block = section(scenario, "output");
    if (block == nullptr) {
        return;
    }
    block->allow_keys("output", {"results", "trajectory", "step"});
    if (const Node* const given = block->find("results")) {
        results = given->as_boolean();
    }
    if (const Node* const given = block->find("trajectory")) {
        trajectory = given->as_boolean();
    }
    read_number(*block, "step", {1e-4, infinity}, step);
}

} // namespace cordon

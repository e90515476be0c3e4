#include "study/stages/optimize/level_days.hpp"

#include "core/text.hpp"
#include "study/stages/expression_parts.hpp"

#include <ranges>

namespace cordon {
namespace {

/// Empty if it is no expression of the plugin's parameters. The field had no meaning at first, so
/// a plugin may have anything there.
std::string day_in_paths(const Simulation& simulation,
                         const std::map<std::string, std::size_t>& policy, const Input& level) {
    try {
        const Expression day(level.expression, level.where);
        const auto is_foreign = [&](const Syntax& part) {
            return part.kind == Syntax::Kind::name && !policy.contains(part.name);
        };
        if (find_part(day.root(), is_foreign) != nullptr) {
            return {};
        }
        return with_names_replaced(day, [&](const std::string& name) {
            return simulation.inputs()[policy.at(name)].name;
        });
    } catch (const InputError&) {
        return {};
    }
}

} // namespace

LevelDays::LevelDays(const Simulation& simulation, std::span<const std::size_t> inputs) {
    const std::vector<std::map<std::string, std::size_t>> policies = simulation.policy_inputs();
    std::map<std::size_t, std::size_t> policy_of;
    for (std::size_t policy = 0; policy < policies.size(); ++policy) {
        for (const auto& [name, input] : policies[policy]) {
            policy_of.try_emplace(input, policy);
        }
    }
    std::vector<Node> texts;
    for (std::size_t k = 0; k < inputs.size(); ++k) {
        const Input& input = simulation.inputs()[inputs[k]];
        const auto policy = policy_of.find(inputs[k]);
        if (policy == policy_of.end() || input.expression.empty()) {
            continue;
        }
        if (std::string day = day_in_paths(simulation, policies[policy->second], input);
            !day.empty()) {
            levels.push_back(k);
            texts.push_back(Node::scalar(day, input.where));
            expressions.push_back(std::move(day));
        }
    }
    if (!texts.empty()) {
        days = simulation.formulas(texts);
        horizon = simulation.formulas(std::vector{Node::scalar("horizon")});
    }
}

std::string list_pattern(std::string_view path) {
    const std::vector<std::string_view> parts = split(path, '.');
    std::vector<std::string> keys(parts.begin(), parts.end());
    for (std::string& key : keys | std::views::reverse) {
        if (!key.empty() && key.find_first_not_of("0123456789") == std::string::npos) {
            key = "*";
            return join(keys, ".");
        }
    }
    return {};
}

} // namespace cordon

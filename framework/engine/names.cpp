#include "engine/names.hpp"

#include "core/text.hpp"

namespace cordon {

Names::Names(const System& system) {
    const auto add = [&](const std::vector<Variable>& variables, Bank bank) {
        for (std::size_t row = 0; row < variables.size(); ++row) {
            exact_.try_emplace(variables[row].name, Address{bank, row});
        }
    };
    const auto add_short = [&](const std::string& name, Address address) {
        if (const auto [entry, added] = short_.try_emplace(name, address); !added) {
            entry->second.reset();
        }
    };
    const Layout& model = system.model().layout();
    add(model.states, Bank::states);
    add(model.controls, Bank::controls);
    add(model.outputs, Bank::outputs);
    add(model.parameters, Bank::parameters);
    exact_.try_emplace("t", Address{Bank::time, 0});
    for (std::size_t row = 0; row < system.inputs().size(); ++row) {
        exact_.try_emplace(system.inputs()[row].name, Address{Bank::parameters, row});
    }
    for (std::size_t row = system.parameter_row(); row < system.horizon_row(); ++row) {
        scenario_.emplace(system.inputs()[row].name, row);
    }
    // A parameter inside a map, as "parameters.beta", answers to "beta" and "model.beta".
    for (std::size_t row = 0; row < model.parameters.size(); ++row) {
        const std::string& name = model.parameters[row].name;
        if (const std::size_t dot = name.find('.');
            dot != std::string::npos && name.front() != ScenarioValues::borrowed_mark) {
            add_short(name.substr(dot + 1), {Bank::parameters, row});
            add_short("model." + name.substr(dot + 1), {Bank::parameters, row});
        }
    }
    for (const Part& policy : system.policies()) {
        const std::vector<Variable>& outputs = policy.layout().outputs;
        for (std::size_t row = 0; row < outputs.size(); ++row) {
            const Address address{Bank::outputs, policy.first.outputs + row};
            exact_.try_emplace(policy.block().path() + '.' + outputs[row].name, address);
            add_short(outputs[row].name, address);
        }
    }
}

std::optional<Address> Names::find(const std::string& name, const Part& owner) const {
    const auto scenarios = [&](const std::string& path) -> std::optional<Address> {
        const auto row = scenario_.find(path);
        if (row == scenario_.end()) {
            return std::nullopt;
        }
        found_.insert(row->second);
        return Address{Bank::parameters, row->second};
    };
    if (const auto address = scenarios(name)) {
        return address;
    }
    for (const std::string_view word : split(name, '.')) {
        read_.emplace(word);
    }
    const auto exact = exact_.find(name);
    if (exact != exact_.end() && exact->second.bank != Bank::parameters) {
        return exact->second;
    }
    if (const auto own = exact_.find(owner.block().path() + '.' + name); own != exact_.end()) {
        return own->second;
    }
    if (exact != exact_.end()) {
        return exact->second;
    }
    const auto abridged = short_.find(name);
    return abridged != short_.end() ? abridged->second : scenarios("parameters." + name);
}

std::vector<std::string> Names::all() const {
    std::vector<std::string> changing;
    std::vector<std::string> fixed;
    for (const auto& [name, address] : exact_) {
        if (name.find(ScenarioValues::borrowed_mark) == std::string::npos) {
            (address.bank == Bank::parameters ? fixed : changing).push_back(name);
        }
    }
    for (const auto& [path, row] : scenario_) {
        fixed.push_back(path.substr(path.find('.') + 1));
    }
    changing.insert(changing.end(), fixed.begin(), fixed.end());
    return changing;
}

} // namespace cordon

// The scenario's own parameters, and the inputs of a system that follow others.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "engine/system.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {

void System::add_parameters(const Node& parameters) {
    first_parameter_ = inputs_.size();
    if (parameters.is_empty()) {
        return;
    }
    for_each_value(parameters, "parameters", [&](const std::string& path, const Node& value) {
        const bool is_day = parse_iso_date(trim(value.text)).has_value();
        inputs_.push_back({{.name = path,
                            .unit = is_day ? calendar_.unit_name() : "",
                            .flags = is_day ? std::uint32_t{CORDON_VARIABLE_DAY} : 0,
                            .value = values_.evaluate(path, value, is_day),
                            .range = any_number},
                           value.where});
    });
}

void System::add_horizon(const Blueprint& blueprint) {
    const Node& written = blueprint.horizon;
    const double days =
        written.is_empty() ? model().layout().horizon : values_.evaluate("horizon", written, true);
    if (written.is_empty() && days <= 0) {
        throw InputError(
            blueprint.model.where(), "the scenario needs a \"horizon\"",
            calendar_.reworded("Add the length of the run in days, as in: horizon: 300"));
    }
    check_range(positive, days, "horizon", written.where);
    inputs_.push_back({{"horizon",
                        "Horizon",
                        calendar_.unit_name() + 's',
                        CORDON_VARIABLE_DAY,
                        {},
                        days,
                        positive},
                       blueprint.model.where()});
}

/// A formula that is an input is computed for each run. Any other has shaped a plugin or the study,
/// so what it reads cannot change from run to run.
void System::link_formulas(const Blueprint& blueprint) {
    if (values_.formulas().empty() && blueprint.pinned.empty()) {
        return;
    }
    for (std::size_t row = 0; row < inputs_.size(); ++row) {
        rows_.emplace(inputs_[row].name, row);
    }
    const auto pin = [&](const std::string& source, const std::string& reader) {
        read_.insert(source);
        if (const auto row = rows_.find(source); row != rows_.end()) {
            inputs_[row->second].pinned_by = reader;
        }
    };
    for (const auto& [source, reader] : blueprint.pinned) {
        pin(source, reader);
    }
    std::vector<std::string> paths;
    for (const auto& [path, formula] : values_.formulas()) {
        for (const auto& [name, source] : formula.paths) {
            read_.insert(source);
        }
        if (const auto row = rows_.find(path); row != rows_.end()) {
            inputs_[row->second].formula = formula.expression.text();
            if (!inputs_[row->second].is_borrowed && !path.starts_with("parameters.")) {
                values_.check_kind(path, inputs_[row->second].is_day());
            }
            followers_.push_back(row->second);
            paths.push_back(path);
        } else if (formula.is_asked) {
            for (const std::string& source : values_.sources(path)) {
                pin(source, path);
            }
        }
    }
    followed_ = compile(paths);
}

PointFormulas System::compile(std::span<const std::string> paths) const {
    Graph graph;
    const std::vector<Term> terms = values_.compile(graph, paths, [&](const std::string& path) {
        const auto row = rows_.find(path);
        return row != rows_.end() ? std::optional(row->second) : std::nullopt;
    });
    return {Routine(graph, terms), inputs_.size(), graph.rows_read(terms, 0)};
}

PointFormulas System::formulas(std::span<const Node> texts, std::set<std::string>& read) {
    for (std::size_t row = 0; row < inputs_.size(); ++row) {
        rows_.emplace(inputs_[row].name, row);
    }
    std::vector<std::string> paths;
    for (Node text : texts) {
        // Brackets make a formula of a plain number or date.
        text.text = parse_number(text.text) || parse_iso_date(text.text) ? '(' + text.text + ')'
                                                                         : text.text;
        paths.push_back(fmt::format("formula {}", values_.formulas().size()));
        values_.evaluate(paths.back(), text);
        read.merge(values_.sources(paths.back()));
    }
    return compile(paths);
}

std::vector<double> System::completed(std::span<const double> points) const {
    std::vector<double> whole(points.begin(), points.end());
    if (followers_.empty()) {
        return whole;
    }
    const std::vector<double> values = followed_(points);
    for (std::size_t index = 0; index < values.size(); ++index) {
        whole[index / followers_.size() * inputs_.size() + followers_[index % followers_.size()]] =
            values[index];
    }
    return whole;
}

/// A parameter that is named like something of the model's is easily taken to set it.
void System::find_namesakes(Notes* notes) {
    for (std::size_t row = first_parameter_; row < horizon_row(); ++row) {
        const std::string& path = inputs_[row].name;
        const std::string name = path.substr(path.find('.') + 1);
        const std::string rival = values_.rival_of(name);
        const Layout& layout = model().layout();
        // The model may show the parameter that it borrows under that very name.
        const bool is_borrowed = rows_.contains("model." + (ScenarioValues::borrowed_mark + path));
        const auto has_name = [&](const std::vector<Variable>& variables) {
            return std::ranges::count(variables, name, &Variable::name) > 0;
        };
        const bool is_taken =
            !rival.empty() || has_name(layout.states) || has_name(layout.controls) ||
            (!is_borrowed && (has_name(layout.outputs) || has_name(layout.metrics)));
        if (is_taken && notes != nullptr) {
            notes->warn(
                fmt::format("{0} is not {1}, which is what a bare {2} means in the model, in "
                            "metrics and in fits. Give one of them another name.",
                            path, rival.empty() ? "the model's " + in_quotes(name) : rival, name));
        }
        namesakes_[path] = rival;
    }
}

} // namespace cordon

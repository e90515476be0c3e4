#include "engine/flow_model.hpp"

#include "chance/samplers.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

Instance::Flows flows_of(Instance& model, const Solver& solver) {
    const Block& block = model.block();
    std::optional<Instance::Flows> flows = model.flows();
    if (!flows) {
        throw InputError(
            block.where(),
            fmt::format("{} gives only its {}, and a stochastic solver needs its flows",
                        block.plugin().label(), model.layout().daily ? "next day" : "derivatives"),
            "Remove solver.method, or write the model in YAML with the plugin \"compartments\". "
            "A C++ model can define flows in place of derivatives; see: cordon new model");
    }
    if (model.layout().daily && solver.method == Solver::Method::gillespie) {
        throw InputError(block.where(),
                         block.plugin().label() +
                             " moves a whole day at a time, so it has no rates for \"gillespie\"",
                         "Write \"method: binomial\", which draws each day's flows.");
    }
    return std::move(*flows);
}

chance::Network network_of(const FlowTable& table, std::size_t states) {
    std::vector<chance::Flow> flows;
    flows.reserve(table.flows.size());
    for (const FlowTable::Flow& flow : table.flows) {
        flows.push_back(
            {static_cast<chance::Flow::Kind>(flow.kind), flow.from, flow.to, flow.counted});
    }
    return {states, std::move(flows)};
}

std::string_view compartment_of(const Variable& state) {
    return std::string_view(state.name).substr(0, state.name.find('.'));
}

/// A share of a population times its size may miss a whole number by a few rounding errors.
bool is_nearly_whole(double people) {
    return std::abs(people - std::round(people)) <= 1e-9 + 1e-14 * people;
}

} // namespace

FlowModel::FlowModel(Instance& model, const Solver& solver, const Environment& environment)
    : model_(model), given_(flows_of(model, solver)),
      network_(network_of(given_.table, model.layout().states.size())),
      // A quarter of the unit of time, but no more than about a week, so that seasons are followed.
      longest_step_(
          std::min(0.25, std::exp2(std::floor(std::log2(environment.calendar().per_year() / 50))))),
      notes_(environment.notes) {
    const std::vector<Variable>& states = model.layout().states;
    for (std::size_t row = 0; row < states.size(); ++row) {
        if (row == 0 || compartment_of(states[row]) != compartment_of(states[row - 1])) {
            compartments_.push_back({row, 0});
        }
        ++compartments_.back().count;
    }
    if (const auto index = network_.flow_of_fractions()) {
        throw InputError(model.block().where(),
                         fmt::format("the flow {} would leave fractions of people in a compartment "
                                     "that whole people leave by chance",
                                     in_quotes(table().flows[*index].name)),
                         "Keep what accrues steadily, such as a cost, in a state of its own.");
    }
}

std::optional<FlowModel::Refusal> FlowModel::check_start(Rows<const double> parameters,
                                                         Rows<const double> states) const {
    const double scale = population(parameters);
    const bool counts_people = !has_population() || !(parameters[table().population] > 0);
    double total = 0;
    bool has_fractions = false;
    for (std::size_t row = 0; row < network_.state_count(); ++row) {
        if (network_.whole[row] == 0) {
            continue;
        }
        const double people = states[row] * scale;
        if (!(people >= 0 && people <= chance::most_people)) {
            return Refusal{fmt::format("state {} starts with {} people, and a stochastic run "
                                       "takes from 0 to {:g}",
                                       in_quotes(model_.layout().states[row].name),
                                       format_number(people), chance::most_people),
                           "Check the initial values, and model.population."};
        }
        total += people;
        has_fractions = has_fractions || !is_nearly_whole(people);
    }
    // Shares add up to about 1, and fractions of fewer than two people can mean nothing else.
    if (counts_people && (table().shares || (has_fractions && total < 2))) {
        return Refusal{fmt::format("the states of {} are shares of a population, and a stochastic "
                                   "run needs its size",
                                   model_.block().plugin().label()),
                       "Set model.population, as in \"population: 100000\"."};
    }
    return std::nullopt;
}

// Each state's fraction is carried into the next. So one case that is spread over many groups or
// stages is still one case, where rounding each alone would leave none.
void FlowModel::round_start(Rows<const double> parameters, Rows<double> states) const {
    const double scale = population(parameters);
    std::vector<double> before;
    double carried = 0;
    for (std::size_t row = 0; row < network_.state_count(); ++row) {
        if (network_.whole[row] == 0) {
            continue;
        }
        const double people = states[row] * scale;
        double whole = std::round(people);
        if (!is_nearly_whole(people)) {
            whole = std::clamp(std::round(people + carried), std::floor(people), std::ceil(people));
            carried += people - whole;
            before.resize(network_.state_count(), missing);
            before[row] = people;
        }
        states[row] = whole / scale;
    }
    if (!before.empty()) {
        note_rounding(parameters, {states.first_row, states.row_stride}, before);
    }
}

/// `before` has the people of each state that was rounded, and NaN for the others.
void FlowModel::note_rounding(Rows<const double> parameters, Rows<const double> states,
                              std::span<const double> before) const {
    const Layout& layout = model_.layout();
    bool is_own = true;
    for (std::size_t row = 0; row < layout.parameters.size(); ++row) {
        is_own = is_own && parameters[row] == layout.parameters[row].value;
    }
    if (!std::exchange(noted_.at(is_own ? 0 : 1), true)) {
        constexpr std::size_t most_shown = 4;
        std::vector<std::string> shown;
        for (std::size_t row = 0; is_own && row < before.size(); ++row) {
            if (!std::isnan(before[row]) && shown.size() <= most_shown) {
                shown.push_back(
                    shown.size() == most_shown
                        ? "others"
                        : fmt::format("{} from {} to {}", layout.states[row].name,
                                      format_number(before[row], 12),
                                      chance::people_in(states[row], population(parameters))));
            }
        }
        note(Severity::note,
             "Initial values were rounded to whole people, up or down so as to keep their total" +
                 (is_own ? ": " + join(shown) + '.' : ", in runs at varied values."));
    }
    for (const auto& [first, count] : compartments_) {
        bool was_rounded = false;
        bool is_empty = true;
        for (std::size_t row = first; row < first + count; ++row) {
            was_rounded = was_rounded || !std::isnan(before[row]);
            is_empty = is_empty && states[row] == 0;
        }
        if (was_rounded && is_empty) {
            note(Severity::warning,
                 fmt::format("{} starts with less than one person, which is rounded to none. Give "
                             "it a whole number of people.",
                             in_quotes(compartment_of(layout.states[first]))));
        }
    }
}

void FlowModel::note(Severity severity, std::string text) const {
    if (notes_ != nullptr) {
        notes_->add({severity, std::move(text)});
    }
}

} // namespace cordon

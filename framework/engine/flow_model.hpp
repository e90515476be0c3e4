// A model as a stochastic solver sees it: flows of whole people.
#pragma once

#include "chance/network.hpp"
#include "engine/blueprint.hpp"
#include "engine/lane_state.hpp"
#include "plugin/instance.hpp"

#include <cordon/sdk/lanes.hpp>

#include <array>
#include <optional>
#include <span>

namespace cordon {

class FlowModel {
public:
    /// Throws InputError if the model cannot run by the solver's method.
    FlowModel(Instance& model, const Solver& solver, const Environment& environment);

    const FlowTable& table() const { return given_.table; }
    cordon_batch_fn rates() const { return given_.rates; }
    const chance::Network& network() const { return network_; }
    /// The rows of each compartment: its groups and stages, whose names differ after a dot.
    const std::vector<RowSpan>& compartments() const { return compartments_; }
    bool has_population() const { return table().population != FlowTable::outside; }
    /// The longest default step, and the longest time over which a rate is taken to be smooth.
    double longest_step() const { return longest_step_; }

    /// How many people 1 of a state stands for, given the model's parameters.
    double population(Rows<const double> parameters) const {
        const double given = has_population() ? parameters[table().population] : 0;
        return given > 0 ? given : 1;
    }
    struct Refusal {
        std::string cause;
        std::string remedy;
    };
    /// Why a run cannot start from these states, if it cannot.
    std::optional<Refusal> check_start(Rows<const double> parameters,
                                       Rows<const double> states) const;
    /// Makes whole people of a run's first states, and notes that it did. The note has the numbers
    /// if the run is at the scenario's own point.
    void round_start(Rows<const double> parameters, Rows<double> states) const;
    /// Adds a note to the study, from any thread.
    void note(Severity severity, std::string text) const;

private:
    void note_rounding(Rows<const double> parameters, Rows<const double> states,
                       std::span<const double> before) const;

    const Instance& model_;
    Instance::Flows given_;
    chance::Network network_;
    std::vector<RowSpan> compartments_;
    double longest_step_;
    Notes* notes_;
    /// For the scenario's own point and for others: whether a rounding has been noted.
    mutable std::array<bool, 2> noted_{};
};

} // namespace cordon

// A model, its policies and its objectives, with their rows placed side by side.
#pragma once

#include "engine/blueprint.hpp"
#include "engine/flow_model.hpp"
#include "engine/groups.hpp"
#include "engine/outcomes.hpp"
#include "engine/point_formulas.hpp"
#include "engine/scheme.hpp"
#include "plugin/instance.hpp"

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <vector>

namespace cordon {

/// A number of rows of each kind, or the first of them.
struct RowCounts {
    std::size_t parameters = 0;
    std::size_t memory = 0;
    std::size_t outputs = 0;
    std::size_t signals = 0;
    std::size_t indicators = 0;
    std::size_t levels = 0; ///< The controls as each policy sets them, before they are combined.
};

/// A level of a policy that goes to a control of the model.
struct DrivenControl {
    std::size_t level; ///< Among those of all policies.
    std::size_t control;
};

/// A model, an objective or a policy. One with `each` is a part for every label.
struct Part {
    std::shared_ptr<Instance> instance;
    RowCounts first;
    std::vector<std::size_t> inputs{}; ///< That of each of its parameters.
    std::vector<DrivenControl> targets{};
    Group group{};                      ///< Whose signals it sees, and whose controls it drives.
    std::optional<std::size_t> clock{}; ///< The input `every`.

    /// A policy on a clock is not watched between its decisions.
    std::size_t indicator_count() const { return clock ? 0 : layout().indicator_count; }
    const Layout& layout() const { return instance->layout(); }
    const Block& block() const { return instance->block(); }
    const cordon_instance& functions() const { return instance->functions(); }
};

class System {
public:
    /// The blueprint must outlive it. Throws InputError.
    System(const Blueprint& blueprint, Environment environment);
    System(const System&) = delete;
    System& operator=(const System&) = delete;

    const Part& model() const { return parts_.front(); }
    std::span<const Part> policies() const { return dynamic().subspan(1); }
    /// The model, then the policies.
    std::span<const Part> dynamic() const { return std::span(parts_).first(dynamic_count_); }
    std::span<const Part> objectives() const { return std::span(parts_).subspan(dynamic_count_); }

    /// The parameters of every part, then a stochastic run's replicate, then the scenario's own
    /// parameters, then the horizon.
    const std::vector<Input>& inputs() const { return inputs_; }
    std::size_t horizon_row() const { return inputs_.size() - 1; }
    /// The number that picks a stochastic run's random streams. Other runs have none.
    std::size_t replicate_row() const { return first_parameter_ - 1; }
    /// The first of the scenario's own parameters.
    std::size_t parameter_row() const { return first_parameter_; }
    /// The points, with each input that follows others computed.
    std::vector<double> completed(std::span<const double> points) const;
    bool has_followers() const { return !followers_.empty(); }
    const ScenarioValues& values() const { return values_; }
    /// The paths that formulas read.
    const std::set<std::string>& read_by_formulas() const { return read_; }
    /// For each of the scenario's parameters, the path of the model's of that name, if any.
    const std::map<std::string, std::string>& namesakes() const { return namesakes_; }
    /// Compiles further formulas, and adds the paths that they read to `read`. Throws InputError.
    PointFormulas formulas(std::span<const Node> texts, std::set<std::string>& read);

    /// Of the dynamic parts.
    const RowCounts& totals() const { return totals_; }
    std::size_t state_count() const { return model().layout().states.size(); }
    /// For messages: its name, the model and the model's file.
    std::string describe_state(std::size_t row) const;
    /// For messages: the plugin, its path and its label.
    std::string describe(const Part& part) const;
    bool drives(std::size_t control) const { return driven_[control]; }
    const Dimensions& dimensions() const { return *dimensions_; }
    /// Whether each batch is one run, across whose groups the model vectorises. This depends on the
    /// model alone, since the two ways round differently.
    bool runs_alone() const { return runs_alone_; }
    /// Policies get whole vectors, so each of their rows then takes this many of a batch's.
    std::size_t policy_padding() const { return runs_alone_ ? CORDON_LANE_MULTIPLE : 1; }

    /// Null unless the solver is stochastic.
    const FlowModel* flows() const { return flows_ ? &*flows_ : nullptr; }
    const Solver& solver() const { return solver_; }
    const Scheme& scheme() const { return scheme_for(model().layout(), solver_); }
    std::uint32_t instruction_set() const { return instruction_set_; }
    const Calendar& calendar() const { return calendar_; }

private:
    std::shared_ptr<Instance> create(const Block& block, const Environment& environment);
    void add_model(const Block& block, const Environment& environment);
    void add_policy(const Block& block, const Environment& environment);
    void add(Part part);
    std::size_t add_input(Input input);
    void add_inputs(Part& part);
    void connect(Part& policy);
    std::vector<std::size_t> controls_named(const std::string& name, const Part& policy) const;

    // system_formulas.cpp
    void add_parameters(const Node& parameters);
    void add_horizon(const Blueprint& blueprint);
    void link_formulas(const Blueprint& blueprint);
    void find_namesakes(Notes* notes);
    PointFormulas compile(std::span<const std::string> paths) const;

    ScenarioValues values_;
    std::vector<Part> parts_;
    std::size_t dynamic_count_ = 0;
    std::optional<Dimensions> dimensions_;
    std::optional<FlowModel> flows_;
    bool runs_alone_ = false;
    std::vector<bool> driven_;
    std::map<std::string, std::size_t> policy_inputs_; ///< By path, for labels to share.
    std::vector<Input> inputs_;
    std::size_t first_parameter_ = 0;
    std::map<std::string, std::size_t> rows_; ///< Of the inputs, once a formula needs them.
    std::vector<std::size_t> followers_;      ///< The input that each of `followed_` gives.
    PointFormulas followed_;
    std::set<std::string> read_;
    std::map<std::string, std::string> namesakes_;
    RowCounts totals_;
    Solver solver_;
    std::uint32_t instruction_set_;
    Calendar calendar_;
};

} // namespace cordon

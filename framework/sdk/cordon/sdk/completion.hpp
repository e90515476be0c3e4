// What flows.hpp and events.hpp share. Each derives a class from the user's model, and completes it
// with the functions that the host calls. Plugins have no need to include this.
#pragma once

#include <cordon/sdk/component.hpp>

#include <algorithm>
#include <vector>

namespace cordon::detail {

/// A model with one constructor, whichever of the three kinds it has itself.
template <class Model>
class Constructed : public Model {
public:
    Constructed(const Setup& setup, Layout& layout)
        requires TakesLayout<Model>
        : Model(setup, layout) {}
    Constructed(const Setup& setup, Layout& /*layout*/)
        requires TakesSetupAlone<Model>
        : Model(setup) {}
    Constructed(const Setup& /*setup*/, Layout& /*layout*/)
        requires(!TakesLayout<Model> && !TakesSetupAlone<Model>)
        : Model{} {}
};

/// A run with the settings' values and nobody in any state, on which a model is called once to
/// learn which flows or events it has.
class TrialLane {
public:
    explicit TrialLane(const Layout& layout)
        : parameters_(values_of(layout.parameters)), states_(layout.states.size() + 1),
          controls_(values_of(layout.controls)) {}

    Lane lane() const {
        return {0, 0, {parameters_.data(), 1}, {states_.data(), 1}, {controls_.data(), 1}, {}, {}};
    }

private:
    /// With one value to spare, so that an empty list has an address too.
    static std::vector<double> values_of(const std::vector<Variable>& rows) {
        std::vector<double> values(rows.size() + 1);
        std::ranges::transform(rows, values.begin(), &Variable::value);
        return values;
    }

    std::vector<double> parameters_;
    std::vector<double> states_;
    std::vector<double> controls_;
};

} // namespace cordon::detail

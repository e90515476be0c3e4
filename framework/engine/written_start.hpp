// The model on day 0 at the scenario's own values, for checks that are made before any run.
#pragma once

#include "engine/system.hpp"

#include <cstddef>
#include <optional>
#include <vector>

namespace cordon {

/// It calls the model only once it is asked. Its numbers are NaN if the model does not start.
class WrittenStart {
public:
    explicit WrittenStart(const System& system) : system_(system) {}

    /// All the states together.
    double population();
    double output(std::size_t row);

private:
    void start(bool with_outputs);

    const System& system_;
    std::optional<double> population_;
    std::vector<double> outputs_;
};

} // namespace cordon

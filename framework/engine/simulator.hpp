// Runs one blueprint at many points. One thread at a time may use it.
#pragma once

#include "engine/measures.hpp"
#include "engine/outcomes.hpp"
#include "engine/system.hpp"

#include <cordon/sdk/table.hpp>

#include <span>
#include <vector>

namespace cordon {

/// A run's result does not depend on its lane, or on the other runs.
class Simulator {
public:
    /// Throws InputError.
    Simulator(const Blueprint& blueprint, const Environment& environment);

    const std::vector<Input>& inputs() const { return system_.inputs(); }
    /// Metrics, then objectives, then extras.
    const std::vector<Output>& outputs() const { return measures_.outputs; }
    const std::vector<Traced>& traced() const { return measures_.traced; }
    const std::vector<std::string>& unread() const { return measures_.unread; }
    /// Roughly the work of one run, an SIRD model's being 1.
    double cost() const;

    /// Refuses a point at which a plugin will not start, naming the setting at fault.
    void check(std::span<const double> point);
    /// `points` lie one after another. Throws Cancelled.
    Outcomes run(std::span<const double> points, const RunOptions& options = {});
    /// A row every `step` days, and one at the horizon.
    std::vector<Table> trace(std::span<const double> points, double step,
                             const RunOptions& options = {});

private:
    struct Batch {
        Outcomes outcomes;
        std::vector<Table> trajectories;
    };
    Batch simulate(std::span<const double> points, double trace_step, const RunOptions& options);
    Batch isolate(std::span<const double> points, double trace_step, const RunOptions& options);

    System system_;
    Measures measures_;
};

} // namespace cordon

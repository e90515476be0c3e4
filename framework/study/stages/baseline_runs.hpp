// The runs without any policy that no_policy() asks for.
#pragma once

#include "core/notes.hpp"
#include "engine/blueprint.hpp"
#include "engine/outcomes.hpp"
#include "engine/run_state.hpp"
#include "plugin/services.hpp"

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace cordon {

class Simulator;

/// A second simulation, of the same model with no policy. Its point is the part of a run's point
/// that it reads, the replicate's number included. Results are kept by that point, so all the
/// candidates of a search and the rows of a sweep share one baseline for each draw.
/// Any thread may call it.
class BaselineRuns {
public:
    /// `full` is a simulator of `blueprint`. Throws InputError if a baseline needs a policy.
    BaselineRuns(Blueprint blueprint, Environment environment, Simulator& full);
    ~BaselineRuns();

    /// Writes the baselines into the record of each finished run, or fails it.
    void fill(std::span<RunState> runs, const RunOptions& options);

private:
    using Point = std::vector<double>;
    /// Compares bits, so that a NaN has its place too.
    struct ByBits {
        bool operator()(const Point& a, const Point& b) const;
    };
    struct Baseline {
        std::vector<double> values;
        std::optional<std::string> error{};
        std::set<std::string> warnings{};
    };
    using Baselines = std::map<Point, std::shared_ptr<const Baseline>, ByBits>;

    void remove_policies(Simulator& full);
    Point point_of(const RunState& run) const;
    /// Gives a result to each point that has none.
    void compute(Baselines& wanted, const RunOptions& options);

    Blueprint blueprint_;
    Environment environment_;
    Point own_point_;
    std::vector<std::pair<std::size_t, std::size_t>> copied_; ///< An own input, and the full one.
    std::mutex mutex_;                                        ///< For the next two.
    Baselines known_;
    std::vector<std::unique_ptr<Simulator>> idle_;
};

/// Says that no_policy() changes nothing, where a metric calls it and there is no policy.
void note_idle_no_policy(const Blueprint& blueprint, Notes& notes);

} // namespace cordon

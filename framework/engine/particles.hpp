// Many stochastic runs of one point that move together and can be resampled, for a particle filter.
#pragma once

#include "engine/simulator.hpp"

#include <cstdint>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace cordon {

class Stepper;
struct Workspace;

/// The particles lie [row][lane] as a batch does, so a pause costs a copy of each row and no more.
class Particles {
public:
    /// Particle k has the point's replicate plus k. The simulator must have a stochastic solver,
    /// and serves nothing else meanwhile.
    Particles(Simulator& simulator, std::span<const double> point, std::size_t count,
              const RunOptions& options = {});
    ~Particles();
    Particles(const Particles&) = delete;
    Particles& operator=(const Particles&) = delete;

    std::size_t count() const { return count_; }
    /// Takes every particle to `day` or its horizon, past that day's switches. Throws Cancelled.
    void advance(double day);
    /// For each particle, the simulator's output of this index as if the run ended now. NaN for a
    /// failed particle, for an objective, and where it needs `at`. A resampling leaves it as it is.
    std::span<const double> output(std::size_t index) const {
        return {&outputs_[index * slots_], count_};
    }
    /// Particle k becomes a copy of `parents[k]`. All then draw from streams that none has used.
    void resample(std::span<const std::uint32_t> parents);
    /// Where a particle stands, for `RunOptions::origins`.
    RunOrigin origin(std::size_t particle) const;

    /// Why the first particle to fail did so, or empty.
    const std::string& error() const { return error_; }
    std::set<std::string> warnings() const;

private:
    /// Takes the particles of each batch in turn through `work`, and reads their outputs.
    template <class Work>
    void for_batches(Work work);
    void copy_batch(std::size_t first, bool into_lanes);
    void occupy_lanes(const double* alive);
    void run_batch(double day);
    void read_outputs(std::size_t first);

    std::size_t count_;
    std::unique_ptr<Workspace> work_;
    std::unique_ptr<Stepper> stepper_;
    std::size_t width_;
    std::size_t slots_; ///< The count, rounded up to whole batches.
    double first_replicate_;
    std::vector<RunState> runs_;       ///< One for each lane, to take its failures and warnings.
    std::vector<LaneState::Row> rows_; ///< Those in which particles may differ.
    /// [row][slot]: each of `rows_`, and then 1 for a particle that has not failed.
    LaneArray held_, spare_;
    LaneArray outputs_, records_, summary_;
    std::uint64_t generation_ = 0;
    bool is_resampled_ = false; ///< Since the last advance.
    std::string error_;
};

} // namespace cordon

// A sampler's state on the disk, from which a long fit goes on after a stop.
#pragma once

#include "search/bayes/state.hpp"

#include <chrono>
#include <filesystem>

namespace cordon {

class FitCheckpoint {
public:
    /// `key` tells this fit from the study's others. With an empty `folder` nothing is kept.
    FitCheckpoint(const std::filesystem::path& folder, const std::string& key);

    /// None if nothing is stored, or what is stored is damaged.
    std::optional<search::SamplerState> load() const;
    /// Stores the state if enough work has been done since the last. Throws WriteError.
    void offer(const search::SamplerState& state);

private:
    using Clock = std::chrono::steady_clock;

    std::filesystem::path file_;
    Clock::time_point due_;
    bool has_stored_ = false;
};

} // namespace cordon

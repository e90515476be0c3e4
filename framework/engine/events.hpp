// Changes of a model's states at an instant; see <cordon/abi/events.h>.
#pragma once

#include "engine/event_draws.hpp"
#include "engine/lane_state.hpp"
#include "engine/system.hpp"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// Why a run failed, if it did.
using Fault = std::optional<std::string>;

class Events {
public:
    Events(const System& system, LaneState& lanes)
        : system_(system), lanes_(lanes), fire_(system.model().instance->events().fire) {
        if (exist() && system.flows() != nullptr) {
            draws_.emplace(system, lanes);
        }
    }

    bool exist() const { return fire_ != nullptr; }
    /// Carries out the model's next event that is due in a lane, and says whether there was one.
    Fault fire(const cordon_batch& batch, std::size_t lane, bool& fired);
    void reseed(std::uint64_t seed) {
        if (draws_) {
            draws_->reseed(seed);
        }
    }

private:
    struct Count {
        std::size_t move;
        std::size_t row;
        double weight;
    };
    struct Setting {
        std::size_t row;
        double value;
    };

    double& state(std::size_t row, std::size_t lane) {
        return lanes_.states[row * lanes_.count() + lane];
    }
    Fault check(std::size_t lane);
    Fault apply(std::size_t lane);

    const System& system_;
    LaneState& lanes_;
    decltype(cordon_events::fire) fire_;
    std::optional<EventDraws> draws_; ///< In a stochastic run.
    std::vector<Move> moves_;
    std::vector<Count> counts_;
    std::vector<Setting> settings_;
    std::vector<double> taken_; ///< From each state, by the moves of one event.
};

} // namespace cordon

#include "search/bayes/state.hpp"

#include <cstring>
#include <type_traits>

namespace cordon::search {
namespace {

/// Calls `archive` on each number and list of a value, in one order for writing and reading.
template <class Archive, class Value>
void visit_fields(Archive& archive, Value& value) {
    using Plain = std::remove_const_t<Value>;
    const auto each = [&](auto&... fields) { (visit_fields(archive, fields), ...); };
    if constexpr (std::is_scalar_v<Plain>) {
        archive.number(value);
    } else if constexpr (std::is_same_v<Plain, Particle>) {
        each(value.at, value.log_prior, value.log_likelihood);
    } else if constexpr (std::is_same_v<Plain, Bump>) {
        each(value.log_weight, value.mean, value.factor);
    } else if constexpr (std::is_same_v<Plain, Tally>) {
        each(value.jumps, value.jumps_taken, value.steps, value.steps_taken, value.steps_failed,
             value.failed_at);
    } else if constexpr (std::is_same_v<Plain, SamplerState>) {
        each(value.phase, value.legs, value.evaluations, value.moves.jump_share,
             value.moves.step_size, value.thinning, value.halves[0], value.halves[1], value.peaks,
             value.power, value.log_evidence, value.settled, value.prior_failures,
             value.prior_failed_at, value.round, value.last_rhat, value.chains, value.draws,
             value.visited[0], value.visited[1], value.tally, value.particles, value.noise);
    } else {
        archive.length(value);
        std::ranges::for_each(value, each);
    }
}

struct StateWriter {
    std::string bytes;

    void number(const auto& value) {
        bytes.resize(bytes.size() + sizeof value);
        std::memcpy(&bytes[bytes.size() - sizeof value], &value, sizeof value);
    }
    void length(const auto& list) { number(list.size()); }
};

struct StateReader {
    std::string_view bytes;
    bool is_short = false;

    void number(auto& value) {
        is_short = is_short || bytes.size() < sizeof value;
        if (!is_short) {
            std::memcpy(&value, bytes.data(), sizeof value);
            bytes.remove_prefix(sizeof value);
        }
    }
    void length(auto& list) {
        std::size_t size = 0;
        number(size);
        is_short = is_short || size > bytes.size() / sizeof(double);
        list.resize(is_short ? 0 : size);
    }
};

} // namespace

std::string SamplerState::to_bytes() const {
    StateWriter writer;
    visit_fields(writer, *this);
    return std::move(writer.bytes);
}

std::optional<SamplerState> SamplerState::from_bytes(std::string_view bytes) {
    StateReader reader{bytes};
    SamplerState state;
    visit_fields(reader, state);
    return reader.is_short || !reader.bytes.empty() ? std::nullopt
                                                    : std::optional(std::move(state));
}

} // namespace cordon::search

#include "search/bayes/state.hpp"

#include "core/archive.hpp"

namespace cordon::search {
namespace {

template <class Stream, class State>
void transfer_state(Stream& stream, State& state) {
    archive::transfer_all(stream, state.phase, state.legs, state.evaluations, state.moves,
                          state.thinning, state.halves[0], state.halves[1], state.peaks,
                          state.power, state.log_evidence, state.settled, state.prior_failures,
                          state.prior_failed_at, state.round, state.last_rhat, state.chains,
                          state.draws, state.visited[0], state.visited[1], state.tally,
                          state.particles, state.noise);
}

} // namespace

std::string SamplerState::to_bytes() const {
    archive::Writer writer;
    transfer_state(writer, *this);
    return std::move(writer.bytes);
}

std::optional<SamplerState> SamplerState::from_bytes(std::string_view bytes) {
    archive::Reader reader{bytes};
    SamplerState state;
    transfer_state(reader, state);
    return reader.sound && reader.bytes.empty() ? std::optional(std::move(state)) : std::nullopt;
}

} // namespace cordon::search

#include "engine/event_draws.hpp"

#include "chance/rows.hpp"
#include "chance/streams.hpp"

#include <array>
#include <cmath>

namespace cordon {

void EventDraws::draw(const cordon_batch& batch, std::size_t lane, std::span<Move> moves) {
    const Rows<const double> point{batch.parameters + lane, batch.lanes};
    const double population = model_.population(point);
    const std::vector<std::uint8_t>& whole = model_.network().whole;
    mean_taken_.assign(whole.size(), 0);
    taken_.assign(whole.size(), 0);
    using Numbers = std::array<double, chance::draw_padding>;
    const std::array<std::uint64_t, chance::draw_padding> stream{
        chance::stream_of(point[system_.replicate_row()])};
    std::array<std::uint64_t, chance::draw_padding> position{
        chance::position_of(events_[lane]++, 0)};
    const chance::Counters counters{1, chance::key_of(seed_, chance::Purpose::moving),
                                    stream.data(), position.data()};
    for (auto& [from, to, amount] : moves) {
        ++position[0];
        if ((from == chance::outside || whole[from] == 0) &&
            (to == chance::outside || whole[to] == 0)) {
            continue;
        }
        const Numbers mean{chance::drawable(amount * population)};
        Numbers drawn{};
        if (from == chance::outside) {
            samplers_.poisson(counters, mean.data(), drawn.data());
        } else {
            const double there = lanes_.states[from * batch.lanes + lane] * population;
            const Numbers size{chance::drawable(std::floor(there * (1 + 4e-16)) - taken_[from])};
            // Shares that add up to all of a state leave nobody, whatever their rounding.
            const double rest = there - (mean_taken_[from] += mean[0]);
            samplers_.binomial_by_odds(counters, size.data(), mean.data(),
                                       Numbers{rest > 1e-12 * there ? rest : 0}.data(),
                                       drawn.data());
            taken_[from] += drawn[0];
        }
        amount = drawn[0] / population;
        note_once(noted_draws_, "The amounts of the model's events are means, and whole people are "
                                "drawn. For an exact number, write the event with \"set\".");
    }
}

void EventDraws::round(const cordon_batch& batch, std::size_t lane) {
    const double population = model_.population({batch.parameters + lane, batch.lanes});
    const std::vector<std::uint8_t>& whole = model_.network().whole;
    for (std::size_t row = 0; row < whole.size(); ++row) {
        double& state = lanes_.states[row * batch.lanes + lane];
        if (whole[row] != 0) {
            const double people = std::round(state * population);
            if (std::abs(people - state * population) > 1e-6 + 1e-14 * people) {
                note_once(noted_rounding_, "An event left fractions of people, which were rounded "
                                           "to the nearest whole number.");
            }
            state = people / population;
        }
    }
}

void EventDraws::note_once(bool& noted, const char* text) const {
    if (!std::exchange(noted, true)) {
        model_.note(Severity::note, text);
    }
}

} // namespace cordon

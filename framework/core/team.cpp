#include "core/team.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace cordon {
namespace {

thread_local const Team* current_team = nullptr;

} // namespace

const Team* Team::current() { return current_team; }

bool Team::divides(std::size_t items) const {
    const std::size_t more = std::max(items, size());
    const std::size_t fewer = std::clamp<std::size_t>(items, 1, size());
    // The time is that of the member with the most items, or of the item with the fewest members.
    const std::size_t over = items > size() ? (fewer - more % fewer) % fewer : more % fewer;
    return 10 * over <= more;
}

std::size_t Team::part_of(std::size_t parts) const {
    return ((rank_ - ranks_.first + 1) * parts - 1) / size();
}

Team Team::split(std::size_t parts) const {
    return {*swap_, ranks_.part(part_of(parts), parts), rank_};
}

/// In each round a member passes on all that it has, so the rounds are the logarithm of the size:
/// Bruck, Ho, Kipnis, Upfal and Weathersby (1997), IEEE Trans. Parallel Distrib. Syst. 8:1143.
std::vector<std::string> Team::exchange(std::string own, std::size_t topic) const {
    using Parcel = std::pair<std::size_t, std::vector<std::string>>;
    const std::size_t member = rank_ - ranks_.first;
    std::vector<std::string> all; // From this member on, and round to the one before it.
    all.push_back(std::move(own));
    while (all.size() < size()) {
        const std::size_t gap = all.size();
        const std::size_t count = std::min(gap, size() - gap);
        archive::Writer parcel;
        archive::transfer_all(parcel, topic, count);
        for (std::size_t index = 0; index < count; ++index) {
            archive::transfer(parcel, all[index]);
        }
        auto [their_topic, more] = from_member<Parcel>(
            (*swap_)(ranks_.first + (member + size() - gap) % size(), std::move(parcel.bytes),
                     ranks_.first + (member + gap) % size()));
        if (their_topic != topic || more.size() != count) {
            fail_out_of_step();
        }
        std::ranges::move(more, std::back_inserter(all));
    }
    std::ranges::rotate(all, all.end() - static_cast<std::ptrdiff_t>(member));
    return all;
}

TeamScope::TeamScope(const Team* team)
    : outer_(std::exchange(current_team, team != nullptr && team->size() > 1 ? team : nullptr)) {}

TeamScope::~TeamScope() { current_team = outer_; }

void fail_out_of_step() {
    throw std::runtime_error(
        "the ranks that share a row have come to different results\n  Give every machine the same "
        "Cordon, system libraries and kind of processor. A plugin of your own must give the same "
        "numbers for the same values.");
}

} // namespace cordon

// Ranks that work on one row together.
//
// Every member of a team runs the same code on the same values. At a `share_out`, each computes a
// stretch of the loop, and all get the whole result, so they stay in step. Code that may run in a
// team must therefore reach the same calls on every member: what only one of them has, such as an
// entry in a cache or a checkpoint, is first passed round with `gather`.
#pragma once

#include "core/archive.hpp"
#include "core/error.hpp"

#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

namespace cordon {

/// Consecutive items or ranks.
struct Portion {
    std::size_t first = 0;
    std::size_t count = 0;

    /// The part at `index`, when this is cut into so many nearly equal `parts`.
    Portion part(std::size_t index, std::size_t parts) const {
        const std::size_t start = index * count / parts;
        return {first + start, (index + 1) * count / parts - start};
    }
};

class Team {
public:
    /// Sends bytes to one rank, and returns the next that another has sent to this one.
    using Swap = std::function<std::string(std::size_t to, std::string bytes, std::size_t from)>;

    /// `rank` is this process's, and one of `ranks`. `swap` must outlive the team.
    Team(const Swap& swap, Portion ranks, std::size_t rank)
        : swap_(&swap), ranks_(ranks), rank_(rank) {}

    /// The team that this thread works in, or null. None of its members is ever alone.
    static const Team* current();

    std::size_t size() const { return ranks_.count; }
    bool is_leader() const { return rank_ == ranks_.first; }
    /// Whether so many items can be dealt out with under a tenth of the members' time left idle.
    bool divides(std::size_t items) const;
    /// When the team splits into so many, at most its size: which of them this rank joins.
    std::size_t part_of(std::size_t parts) const;
    Team split(std::size_t parts) const;

    /// The bytes of each member, in order. All must call it, with the same `topic`.
    std::vector<std::string> exchange(std::string own, std::size_t topic) const;

private:
    const Swap* swap_;
    Portion ranks_;
    std::size_t rank_;
};

/// While it lives, this thread works in `team`, or alone if that is null or has one member.
class TeamScope {
public:
    explicit TeamScope(const Team* team);
    ~TeamScope();
    TeamScope(const TeamScope&) = delete;
    TeamScope& operator=(const TeamScope&) = delete;

private:
    const Team* outer_;
};

/// Throws the error for members whose calls or results differ.
[[noreturn]] void fail_out_of_step();

template <class Value>
Value from_member(std::string_view bytes) {
    std::optional<Value> value = archive::from_bytes<Value>(bytes);
    if (!value) {
        fail_out_of_step();
    }
    return std::move(*value);
}

/// Each member's value, the leader's first. Outside a team, only `own`.
template <class Value>
std::vector<Value> gather(Value own) {
    std::vector<Value> all;
    if (const Team* const team = Team::current()) {
        for (const std::string& bytes : team->exchange(archive::to_bytes(own), 0)) {
            all.push_back(from_member<Value>(bytes));
        }
    } else {
        all.push_back(std::move(own));
    }
    return all;
}

/// What `work(0, count)` returns, where `work(first, count)` gives a vector, or a value with
/// `append(more, first)`, for some items. In a team each member takes a stretch of at least `least`
/// items. With fewer stretches than members, a smaller team takes each, and shares its inner loops.
template <class Work>
auto share_out(std::size_t count, std::size_t least, const Work& work) {
    using Found = decltype(work(count, count));
    const Team* const team = Team::current();
    const std::size_t parts = team != nullptr ? std::min(count / least, team->size()) : 1;
    if (parts <= 1) {
        return work(std::size_t{0}, count);
    }
    const auto work_on = [&](std::size_t part, const Team* with) {
        const TeamScope scope(with);
        const Portion items = Portion{0, count}.part(part, parts);
        return work(items.first, items.count);
    };
    const Team own = team->split(parts);
    std::string bytes;
    try {
        const Found found = work_on(team->part_of(parts), &own);
        bytes = own.is_leader() ? archive::to_bytes(found) : "";
    } catch (const InputError&) {
        // With no bytes to read, every member repeats this stretch, and so meets the same error.
        bytes.clear();
    }
    const std::vector<std::string> all = team->exchange(std::move(bytes), count);
    const auto found_in = [&](std::size_t part) {
        const std::string& sent = all[Portion{0, team->size()}.part(part, parts).first];
        return sent.empty() ? work_on(part, nullptr) : from_member<Found>(sent);
    };
    Found whole = found_in(0);
    for (std::size_t part = 1; part < parts; ++part) {
        if constexpr (requires { typename Found::value_type; }) {
            std::ranges::move(found_in(part), std::back_inserter(whole));
        } else {
            whole.append(found_in(part), Portion{0, count}.part(part, parts).first);
        }
    }
    return whole;
}

/// The vector of `work(i)` for each i below `count`, made by all members on all their `workers`.
template <class Pool, class Work>
auto share_each(Pool& workers, std::size_t count, const Work& work) {
    return share_out(count, 1, [&](std::size_t first, std::size_t own) {
        std::vector<decltype(work(first))> found(own);
        workers.for_each(own, [&](std::size_t index) { found[index] = work(first + index); });
        return found;
    });
}

} // namespace cordon

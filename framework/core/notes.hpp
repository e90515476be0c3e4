// What a user should know beside the results.
#pragma once

#include <cstdint>
#include <mutex>
#include <set>
#include <string>
#include <vector>

namespace cordon {

enum class Severity : std::uint8_t { warning, note };

struct Note {
    Severity severity;
    std::string text;

    auto operator<=>(const Note&) const = default;
};

/// Collects notes from any thread. Each is kept once, in an order that threads cannot change.
class Notes {
public:
    void note(std::string text) { add({Severity::note, std::move(text)}); }
    void warn(std::string text) { add({Severity::warning, std::move(text)}); }
    void add(Note note);

    /// Warnings first.
    std::vector<Note> all() const;

private:
    mutable std::mutex mutex_;
    std::set<Note> notes_;
};

} // namespace cordon

#include "core/notes.hpp"

#include <iterator>
#include <utility>

namespace cordon {

void Notes::add(Note note) {
    // Nobody reads more, and a huge study must not grow with its rows.
    constexpr std::size_t most = 1000;
    const std::scoped_lock lock(mutex_);
    notes_.insert(std::move(note));
    if (notes_.size() > most) {
        notes_.erase(std::prev(notes_.end()));
    }
}

std::vector<Note> Notes::all() const {
    const std::scoped_lock lock(mutex_);
    return {notes_.begin(), notes_.end()};
}

} // namespace cordon

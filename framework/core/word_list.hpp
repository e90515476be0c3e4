// Short vocabularies, written as one string.
#pragma once

#include "core/text.hpp"

#include <algorithm>
#include <string_view>

namespace cordon {

/// Whether `word` is among `words`, which are separated by spaces.
inline bool is_one_of(std::string_view word, std::string_view words) {
    return std::ranges::count(split(words, ' '), word) > 0;
}

} // namespace cordon

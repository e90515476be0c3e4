// What the user is told when a region's name is unknown, ambiguous, or had to be interpreted.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"

#include <span>

namespace cordon::data {

/// A place, and the source that has it.
struct SourcePlace {
    const SourceData* source;
    const Place* place;
};

[[noreturn]] void refuse_ambiguous(const Region& region, std::span<const SourcePlace> places);
[[noreturn]] void refuse_unknown(const Region& region, std::span<const SourceData* const> sources);

/// Warns if the two were joined through a code that was guessed for one of them.
void warn_of_guessed_join(const SourcePlace& one, const SourcePlace& other, Notes& notes);
/// Warns that `left` was not joined to `taken`, though the region's name fits both.
void warn_of_namesake(const SourcePlace& taken, const SourcePlace& left, Notes& notes);
/// Says so if the region's name could also mean another place in the source of the one `taken`.
/// `places` are those of that source, read or not, that are related to the region.
void report_other_meanings(const Region& region, const SourcePlace& taken,
                           std::span<const Place* const> places, Notes& notes);

} // namespace cordon::data

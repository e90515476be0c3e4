// Reading structs that were compiled against another release of the ABI.
#pragma once

#include <cordon/sdk/about.hpp>
#include <cordon/sdk/table.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <vector>

namespace cordon {

/// A copy at this host's size: fields that the writer lacks are zero, and further ones are dropped.
template <class Struct>
Struct read_struct(const Struct* from, std::size_t size) {
    Struct copy{};
    std::memcpy(&copy, from, std::min(size, sizeof copy));
    return copy;
}

/// The same for an array, whose first element gives the distance between them.
template <class Struct>
std::vector<Struct> read_array(const Struct* first, std::size_t count) {
    std::vector<Struct> copies;
    for (std::size_t index = 0; index < count; ++index) {
        const char* const bytes = reinterpret_cast<const char*>(first) + index * first->size;
        copies.push_back(read_struct(reinterpret_cast<const Struct*>(bytes), first->size));
    }
    return copies;
}

/// Two zeros leave a range unbounded.
inline Range read_range(double minimum, double maximum, bool above_minimum) {
    return minimum == 0 && maximum == 0 ? any_number : Range{minimum, maximum, above_minimum};
}

/// Copies a plugin's table, whose structs may be of another size than the host's.
Table read_emitted(const cordon_table& emitted);

} // namespace cordon

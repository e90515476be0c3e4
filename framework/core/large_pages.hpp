// Room for a long column of numbers.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace cordon {

/// Reserves room, in large pages where the system offers them. Faulting in small pages takes longer
/// than computing a small model's trajectories.
inline void reserve_large(std::vector<double>& numbers, std::size_t count) {
    numbers.reserve(count);
#ifdef MADV_HUGEPAGE
    constexpr std::size_t page = std::size_t{2} << 20U;
    void* first = numbers.data();
    std::size_t bytes = numbers.capacity() * sizeof(double);
    if (std::align(page, page, first, bytes) != nullptr) {
        madvise(first, bytes - bytes % page, MADV_HUGEPAGE);
    }
#endif
}

} // namespace cordon

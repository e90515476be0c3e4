// Storage for values laid out [row][lane], and the instructions that work on it.
#pragma once

#include <cordon/abi/batch.h>
#include <cordon/abi/host.h>

#include <cstddef>
#include <cstdint>
#include <new>
#include <string_view>
#include <vector>

namespace cordon {

/// Keeps every row on a cache line, so that no vector load spans two.
template <class Item>
struct CacheAligned {
    using value_type = Item;
    static constexpr std::align_val_t alignment{64};

    CacheAligned() = default;
    template <class Other>
    explicit CacheAligned(const CacheAligned<Other>& /*other*/) {}

    Item* allocate(std::size_t count) {
        return static_cast<Item*>(::operator new(count * sizeof(Item), alignment));
    }
    void deallocate(Item* items, std::size_t /*count*/) { ::operator delete(items, alignment); }
    bool operator==(const CacheAligned&) const = default;
};

using LaneArray = std::vector<double, CacheAligned<double>>;

/// The fewest lanes that hold `count` runs.
constexpr std::size_t lanes_for(std::size_t count) {
    return (count + CORDON_LANE_MULTIPLE - 1) / CORDON_LANE_MULTIPLE * CORDON_LANE_MULTIPLE;
}

/// The widest of CORDON_ISA_* that this processor has.
std::uint32_t best_instruction_set();
std::string_view instruction_set_name(std::uint32_t instruction_set);

} // namespace cordon

// Finding a name that comes twice, among the many thousands of a large model.
#pragma once

#include <bit>
#include <cstddef>
#include <functional>
#include <string_view>
#include <vector>

namespace cordon {

/// A set of views that allocates once. The texts must outlive it.
class NameSet {
public:
    explicit NameSet(std::size_t most) : slots_(std::bit_ceil(most + most / 2 + 1)) {}

    /// False if the name is there already.
    bool insert(std::string_view name) {
        for (std::size_t place = std::hash<std::string_view>()(name);; ++place) {
            std::string_view& slot = slots_[place & (slots_.size() - 1)];
            if (slot.data() == nullptr) {
                slot = name;
                return true;
            }
            if (slot == name) {
                return false;
            }
        }
    }

private:
    std::vector<std::string_view> slots_;
};

} // namespace cordon

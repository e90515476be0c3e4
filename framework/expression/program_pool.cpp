#include "expression/program_pool.hpp"

#include "expression/bytecode.hpp"
#include "expression/matrix.hpp"

#include <functional>
#include <string_view>

namespace cordon {
namespace {

/// Compared in this form, NaN equals itself and -0 differs from 0.
template <class Vector>
std::string_view bytes_of(const Vector& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0])};
}

template <class Vector>
std::size_t hash_of(const Vector& values) {
    return std::hash<std::string_view>()(bytes_of(values));
}

} // namespace

template <class Item, class Equal>
std::shared_ptr<const Item> ProgramPool::share(Shelf<Item>& shelf, Item item, std::size_t hash,
                                               Equal equal) {
    const std::lock_guard lock(mutex_);
    for (auto [entry, end] = shelf.by_hash.equal_range(hash); entry != end; ++entry) {
        if (auto known = entry->second.lock(); known && equal(*known, item)) {
            return known;
        }
    }
    if (shelf.by_hash.size() > 2 * shelf.size_after_tidying) {
        std::erase_if(shelf.by_hash, [](const auto& entry) { return entry.second.expired(); });
        shelf.size_after_tidying = shelf.by_hash.size();
    }
    auto kept = std::make_shared<const Item>(std::move(item));
    shelf.by_hash.emplace(hash, kept);
    return kept;
}

SharedValues ProgramPool::share(LaneArray values) {
    const std::size_t hash = hash_of(values);
    return share(arrays_, std::move(values), hash,
                 [](const LaneArray& a, const LaneArray& b) { return bytes_of(a) == bytes_of(b); });
}

std::shared_ptr<const LabelMatrix> ProgramPool::share(LabelMatrix matrix) {
    const std::size_t hash = hash_of(matrix.weights) ^ hash_of(matrix.columns);
    return share(matrices_, std::move(matrix), hash, std::equal_to());
}

std::shared_ptr<const Bytecode> ProgramPool::share(Bytecode code) {
    std::size_t hash = hash_of(code.constant_bits);
    for (const Bytecode::Instruction& instruction : code.instructions) {
        hash = hash * 31 + instruction.operands[0].row;
    }
    return share(codes_, std::move(code), hash, std::equal_to());
}

} // namespace cordon

// Each thread builds its own instance of a plugin. The pool lets them share what they compile.
#pragma once

#include "core/lanes.hpp"

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>

namespace cordon {

struct Bytecode;
struct LabelMatrix;

using SharedValues = std::shared_ptr<const LaneArray>;

/// `share` returns an equal object that is already in use, or else keeps the one that it is given.
/// The pool itself keeps nothing alive. Any thread may call it.
class ProgramPool {
public:
    SharedValues share(LaneArray values);
    std::shared_ptr<const LabelMatrix> share(LabelMatrix matrix);
    std::shared_ptr<const Bytecode> share(Bytecode code);

private:
    template <class Item>
    struct Shelf {
        std::multimap<std::size_t, std::weak_ptr<const Item>> by_hash;
        std::size_t size_after_tidying = 0;
    };

    template <class Item, class Equal>
    std::shared_ptr<const Item> share(Shelf<Item>& shelf, Item item, std::size_t hash, Equal equal);

    std::mutex mutex_;
    Shelf<LaneArray> arrays_;
    Shelf<LabelMatrix> matrices_;
    Shelf<Bytecode> codes_;
};

} // namespace cordon

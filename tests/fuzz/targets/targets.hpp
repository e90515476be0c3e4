// What the fuzzer drives. Each target takes any bytes at all. It may refuse them with an
// InputError; any other exception is a finding, as is a crash or a hang.
#pragma once

#include "core/error.hpp"
#include "document/node.hpp"
#include "plugin/registry.hpp"

#include <algorithm>
#include <stdexcept>
#include <string_view>

namespace cordon::fuzz {

void scenario(std::string_view bytes);
void study(std::string_view bytes);
void expression(std::string_view bytes);
void table(std::string_view bytes);
void zipped(std::string_view bytes);
void source(std::string_view bytes);
void json(std::string_view bytes);
void law(std::string_view bytes);
void library(std::string_view bytes);
void dates(std::string_view bytes);
void piece(std::string_view bytes);

/// Runs the target of this name, under low limits: each input is then quick, and a short one can
/// reach them.
void run(std::string_view target, std::string_view bytes);

/// The plugins that ship.
const Registry& registry();

inline void require(bool holds, const char* property) {
    if (!holds) {
        throw std::logic_error(property);
    }
}

inline bool same_tree(const Node& a, const Node& b) {
    return a.kind == b.kind && a.key == b.key && (!a.is_scalar() || a.text == b.text) &&
           std::ranges::equal(a.items, b.items, same_tree);
}

/// False if `work` refuses its input.
template <class Work>
bool accepted(Work work) {
    try {
        work();
        return true;
    } catch (const InputError& error) {
        require(!error.cause().empty(), "a refusal gives its cause");
        return false;
    }
}

} // namespace cordon::fuzz

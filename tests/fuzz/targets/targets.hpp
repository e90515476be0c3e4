// What the fuzzer drives. Each target takes any bytes at all. It may refuse them with an
// InputError; any other exception is a finding, as is a crash or a hang.
#pragma once

#include "core/error.hpp"
#include "plugin/registry.hpp"

#include <stdexcept>
#include <string_view>

namespace cordon::fuzz {

void scenario(std::string_view bytes);
void study(std::string_view bytes);
void expression(std::string_view bytes);
void table(std::string_view bytes);
void dates(std::string_view bytes);
void piece(std::string_view bytes);

/// Runs the target of this name.
void run(std::string_view target, std::string_view bytes);

/// The plugins that ship.
const Registry& registry();

inline void require(bool holds, const char* property) {
    if (!holds) {
        throw std::logic_error(property);
    }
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

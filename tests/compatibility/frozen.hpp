// What version 1 left behind. Nothing in that folder is ever edited: a test that fails on it has
// found a broken promise.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

namespace cordon::test {

inline std::filesystem::path frozen(const std::string& name) {
    return source_dir() / "tests/compatibility/v1" / name;
}

} // namespace cordon::test

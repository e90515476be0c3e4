// The plugins that this suite's CMakeLists.txt builds, and programs that must succeed.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

namespace cordon::test {

inline std::string folder_of(const std::string& fixture) {
    return build_dir() / "tests/plugins" / fixture;
}

inline std::string library_of(const std::string& fixture) {
    return folder_of(fixture) + '/' + fixture + ".so";
}

inline std::string path_to(const std::string& fixture) {
    return "--plugin-path=" + folder_of(fixture);
}

/// Returns what it printed.
inline std::string succeed(const std::vector<std::string>& words,
                           const std::filesystem::path& folder = {}) {
    const Exit exit = Process(words, folder).wait();
    INFO(words.front() << '\n' << exit.out << exit.err);
    REQUIRE(exit.status == 0);
    return exit.out;
}

} // namespace cordon::test

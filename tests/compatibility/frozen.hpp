// What each release left behind. Nothing in those folders is ever edited: a test that fails on one
// has found a broken promise.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace cordon::test {

using Json = nlohmann::json;

struct Release {
    std::string name; ///< Of its folder, as "v1".

    std::filesystem::path operator/(const std::string& part) const {
        return source_dir() / "tests/compatibility" / name / part;
    }
    /// A part of names.json. Empty if that release did not yet record it.
    Json promised(const char* part) const {
        return Json::parse(read_file(*this / "names.json")).value(part, Json());
    }
    /// The flag that finds its plugins.
    std::string plugin_path() const {
        return "--plugin-path=" + (build_dir() / "tests" / name).string();
    }
};

inline std::vector<Release> releases() {
    std::vector<Release> all;
    for (const std::filesystem::path& entry :
         std::filesystem::directory_iterator(source_dir() / "tests/compatibility")) {
        if (std::filesystem::is_directory(entry)) {
            all.push_back({entry.filename().string()});
        }
    }
    std::ranges::sort(all, {}, &Release::name);
    return all;
}

} // namespace cordon::test

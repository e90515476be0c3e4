#include "wording.hpp"

#include <fmt/format.h>

#include <array>
#include <string_view>
#include <utility>

namespace cordon::api {
namespace {

using Phrase = std::pair<std::string_view, std::string_view>;

constexpr std::array phrases{Phrase{" with --out.", "."},
                             Phrase{"--plugin-path DIR", "its folder in plugin_path"},
                             Phrase{"(--data-dir)", "(data_dir)"}};

/// What follows "--set ", to the end of its line: "PATH=null", or else prose about a path.
std::string as_argument(std::string_view rest) {
    constexpr std::string_view removal = "=null";
    if (!rest.ends_with(removal) || rest.find("--set ") != std::string_view::npos) {
        return "set " + std::string(rest);
    }
    rest.remove_suffix(removal.size());
    return fmt::format(R"(set={{"{0}": None}} in Python, or set = list("{0}" = NULL) in R)", rest);
}

} // namespace

std::string without_flags(std::string text) {
    for (const auto& [flag, argument] : phrases) {
        if (const std::size_t at = text.find(flag); at != std::string::npos) {
            text.replace(at, flag.size(), argument);
        }
    }
    constexpr std::string_view set = "--set ";
    for (std::size_t at = text.find(set); at != std::string::npos; at = text.find(set, at)) {
        const std::size_t length = text.find('\n', at) - at;
        text.replace(at, length, as_argument(text.substr(at, length).substr(set.size())));
    }
    return text;
}

} // namespace cordon::api

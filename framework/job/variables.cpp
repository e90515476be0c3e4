#include "job/variables.hpp"

#include "core/text.hpp"

namespace cordon {
namespace fs = std::filesystem;

Variables::Variables(const char* const* entries) {
    for (; entries != nullptr && *entries != nullptr; ++entries) {
        const std::string_view entry = *entries;
        if (const std::size_t equals = entry.find('='); equals != std::string_view::npos) {
            values_.emplace(entry.substr(0, equals), entry.substr(equals + 1));
        }
    }
}

std::string Variables::value(std::string_view name) const {
    const auto found = values_.find(name);
    return found != values_.end() ? found->second : "";
}

std::vector<fs::path> Variables::plugin_path() const {
    std::vector<fs::path> places;
    const std::string listed = value("CORDON_PLUGIN_PATH");
    for (const std::string_view place : split(listed, ':')) {
        if (!place.empty()) {
            places.emplace_back(place);
        }
    }
    return places;
}

fs::path Variables::default_data_dir() const {
    if (const fs::path shared = value("XDG_DATA_HOME"); shared.is_absolute()) {
        return shared / "cordon/data";
    }
    const fs::path home = value("HOME");
    return home.empty() ? home : home / ".local/share/cordon/data";
}

} // namespace cordon

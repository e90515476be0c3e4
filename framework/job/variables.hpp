// What Cordon's environment variables mean. A front end passes them in.
#pragma once

#include "core/limits.hpp"

#include <filesystem>
#include <vector>

namespace cordon {

class Variables {
public:
    /// Entries NAME=VALUE up to a null pointer, as in `environ`. The list may be null.
    explicit Variables(const char* const* entries);

    /// From CORDON_MAX_... Throws InputError.
    Limits limits() const { return Limits(values_); }
    /// From CORDON_PLUGIN_PATH. Never the current folder unless it is named.
    std::vector<std::filesystem::path> plugin_path() const;
    /// CORDON_DATA_DIR, or empty.
    std::filesystem::path data_dir() const { return value("CORDON_DATA_DIR"); }
    /// The user's own, ~/.local/share/cordon/data by the XDG convention. Empty if there is no home.
    std::filesystem::path default_data_dir() const;

private:
    std::string value(std::string_view name) const;

    Limits::Settings values_;
};

} // namespace cordon

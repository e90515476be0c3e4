// The files in share/cordon/templates, from which `cordon new` starts.
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

using Replacements = std::vector<std::pair<std::string, std::string>>;

std::filesystem::path template_file(const std::string& name);

/// Replaces in one pass, so that what has been put in is never replaced in turn.
std::string filled_template(const std::string& name, const Replacements& replacements);

} // namespace cordon

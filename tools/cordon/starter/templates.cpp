#include "starter/templates.hpp"

#include "environment.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace cordon {

std::filesystem::path template_file(const std::string& name) {
    return installation_prefix() / "share/cordon/templates" / name;
}

std::string filled_template(const std::string& name, const Replacements& replacements) {
    const std::filesystem::path file = template_file(name);
    std::ostringstream bytes;
    if (!(bytes << std::ifstream(file).rdbuf())) {
        throw std::runtime_error("cannot read the template " + file.string() +
                                 "\n  Build or install Cordon again.");
    }
    const std::string text = bytes.str();
    std::string filled;
    for (std::string_view rest = text; !rest.empty();) {
        const auto match = std::ranges::find_if(
            replacements, [&](const auto& pair) { return rest.starts_with(pair.first); });
        const bool found = match != replacements.end();
        filled += found ? std::string_view(match->second) : rest.substr(0, 1);
        rest.remove_prefix(found ? match->first.size() : 1);
    }
    return filled;
}

} // namespace cordon

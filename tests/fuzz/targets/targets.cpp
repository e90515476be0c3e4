#include "targets.hpp"

#include <array>
#include <map>

namespace cordon::fuzz {

void run(std::string_view target, std::string_view bytes) {
    static const std::map<std::string_view, void (*)(std::string_view)> targets{
        {"scenario", scenario}, {"study", study}, {"expression", expression},
        {"table", table},       {"dates", dates}, {"piece", piece}};
    accepted([&] { targets.at(target)(bytes); });
}

const Registry& registry() {
    static const Registry shipped(std::array{std::filesystem::path(CORDON_SHIPPED_PLUGINS)});
    return shipped;
}

} // namespace cordon::fuzz

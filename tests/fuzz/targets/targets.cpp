#include "targets.hpp"

#include "core/limits.hpp"

#include <array>
#include <map>

namespace cordon::fuzz {

void run(std::string_view target, std::string_view bytes) {
    static const std::map<std::string_view, void (*)(std::string_view)> targets{
        {"scenario", scenario}, {"study", study}, {"expression", expression}, {"table", table},
        {"dates", dates},       {"piece", piece}, {"zipped", zipped},         {"source", source},
        {"json", json},         {"law", law},     {"library", library}};
    static const Limits low({{limits::values.variable, "20000"},
                             {limits::terms.variable, "20000"},
                             {limits::cells.variable, "200000"},
                             {limits::states.variable, "300"},
                             {limits::horizon.variable, "1000"},
                             {limits::days.variable, "3000"},
                             {limits::cases.variable, "100"},
                             {limits::table_mb.variable, "16"}});
    const LimitScope scope(low);
    accepted([&] { targets.at(target)(bytes); });
}

const Registry& registry() {
    static const Registry shipped(std::array{std::filesystem::path(CORDON_SHIPPED_PLUGINS)});
    return shipped;
}

} // namespace cordon::fuzz

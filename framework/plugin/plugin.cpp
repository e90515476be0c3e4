#include "plugin/plugin.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon {

std::string_view kind_name(PluginKind kind) {
    switch (kind) {
    case PluginKind::dynamic_model: return "dynamic model";
    case PluginKind::policy: return "policy";
    case PluginKind::objective: return "objective";
    case PluginKind::statistical_model: return "statistical model";
    case PluginKind::analysis: break;
    }
    return "analysis";
}

std::string Plugin::label() const {
    const bool model = kind == PluginKind::dynamic_model || kind == PluginKind::statistical_model;
    return fmt::format("{} {}", model ? "model" : kind_name(kind), in_quotes(id));
}

std::string Plugin::replacement_note() const {
    return fmt::format("Your {}, in {}, is used in place of the plugin of that id that ships with "
                       "Cordon.",
                       label(), file.filename().string());
}

const void* Plugin::extension(const char* extension_id) const {
    return functions.extension != nullptr ? functions.extension(nullptr, extension_id) : nullptr;
}

bool in_range(const Range& range, double value) {
    return (range.above_minimum ? value > range.minimum : value >= range.minimum) &&
           value <= range.maximum;
}

std::string describe(const Range& range) {
    const std::string low = format_number(range.minimum);
    const std::string high = format_number(range.maximum);
    if (std::isinf(range.minimum)) {
        return std::isinf(range.maximum) ? "" : "at most " + high;
    }
    if (std::isinf(range.maximum)) {
        return (range.above_minimum ? "above " : "at least ") + low;
    }
    return range.above_minimum ? fmt::format("above {} and at most {}", low, high)
                               : fmt::format("from {} to {}", low, high);
}

} // namespace cordon

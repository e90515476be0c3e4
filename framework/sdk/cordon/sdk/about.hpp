// How a plugin describes itself and its settings.
#pragma once

#include <cordon/abi/plugin.h>
#include <cordon/sdk/error.hpp>

#include <cstdint>

namespace cordon {

struct About {
    const char* id;
    const char* summary;
    const char* citation = "";
    const char* version = "1.0";
};

struct Range {
    double minimum = -infinity;
    double maximum = infinity;
    bool above_minimum = false; ///< The minimum itself is out of range.
};

inline constexpr Range any_number{};
inline constexpr Range non_negative{0, infinity};
inline constexpr Range positive{0, infinity, true};
inline constexpr Range share{0, 1};

/// See CORDON_TYPE_NUMBER and the constants after it.
enum class Type : std::uint8_t {
    number = CORDON_TYPE_NUMBER,
    integer = CORDON_TYPE_INTEGER,
    boolean = CORDON_TYPE_BOOLEAN,
    text = CORDON_TYPE_TEXT,
    expression = CORDON_TYPE_EXPRESSION,
    day = CORDON_TYPE_DAY,
    date = CORDON_TYPE_DATE,
    table = CORDON_TYPE_TABLE,
    any = CORDON_TYPE_ANY,
};

enum class Shape : std::uint8_t { one = 0, list = CORDON_SETTING_LIST, map = CORDON_SETTING_MAP };

/// A setting's default: a number, a truth value, text, `required` or `optional`.
struct Default {
    double number = 0;
    const char* text = nullptr;
    std::uint32_t flags = 0;

    constexpr Default() = default;
    constexpr Default(double value) : number(value) {}
    constexpr Default(int value) : number(value) {}
    constexpr Default(bool value) : text(value ? "true" : "false") {}
    constexpr Default(const char* value) : text(value) {}

    static constexpr Default none(std::uint32_t flags) {
        Default none;
        none.flags = flags;
        return none;
    }
};

inline constexpr Default required = Default::none(CORDON_SETTING_REQUIRED);
inline constexpr Default optional = Default::none(CORDON_SETTING_OPTIONAL);

/// One key of the plugin's block. A plugin lists them in `static constexpr std::array settings`.
struct Setting {
    const char* name;
    Type type;
    Default fallback;
    const char* help;
    Range range{};
    const char* unit = "";
    const char* choices = ""; ///< Separated by '|'.
    Shape shape = Shape::one;
};

namespace detail {

constexpr cordon_setting to_abi(const Setting& setting) {
    const std::uint32_t above = setting.range.above_minimum ? CORDON_SETTING_ABOVE_MINIMUM : 0;
    return {sizeof(cordon_setting),
            static_cast<std::uint32_t>(setting.type),
            setting.name,
            setting.help,
            setting.unit,
            setting.fallback.number,
            setting.fallback.text,
            setting.range.minimum,
            setting.range.maximum,
            setting.choices,
            setting.fallback.flags | static_cast<std::uint32_t>(setting.shape) | above,
            0};
}

} // namespace detail
} // namespace cordon

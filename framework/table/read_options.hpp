// What a user may say about a file when its contents do not settle it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace cordon {

enum class DateOrder : std::uint8_t { detect, dmy, mdy, ymd };
/// ISO weeks run from Monday to Sunday, and the MMWR weeks of the US CDC from Sunday to Saturday.
enum class WeekSystem : std::uint8_t { detect, iso, mmwr };

/// Whatever is left empty or zero is detected.
struct ReadOptions {
    std::string sheet{}; ///< Of a workbook; or a file in a zip archive.
    std::string encoding{};
    char delimiter = 0;
    char decimal = 0;
    DateOrder date_order = DateOrder::detect;
    std::size_t header_row = 0;         ///< The header's line, from 1.
    std::vector<std::string> missing{}; ///< Further spellings of an empty cell.
    WeekSystem weeks = WeekSystem::detect;
    bool has_header = true; ///< If not, the columns are called column1, column2 and so on.
    /// The headers of columns in which an empty cell repeats the one above.
    std::vector<std::string> fill_down{};
};

} // namespace cordon

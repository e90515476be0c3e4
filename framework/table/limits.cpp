#include "table/limits.hpp"

#include "core/error.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/core.h>

#include <cstdlib>

namespace cordon {

std::size_t table_limit() {
    const char* setting = std::getenv("CORDON_MAX_TABLE_MB");
    const auto megabytes = parse_decimal(setting != nullptr && *setting != 0 ? setting : "1024");
    if (!megabytes || *megabytes < 1 || *megabytes > 1e7) {
        throw InputError({}, "CORDON_MAX_TABLE_MB is not a size",
                         "Set it to a number of megabytes, such as 4096.");
    }
    return static_cast<std::size_t>(*megabytes * (1U << 20U));
}

void refuse_size(const std::string& file, const std::string& what, double share) {
    const auto megabytes = static_cast<double>(table_limit() >> 20U);
    throw InputError(
        Location::in_file(file),
        fmt::format("{} would take more than the limit of {} MB", what,
                    format_number(share * megabytes)),
        fmt::format("Read less of it, with \"regions\", \"keep\" or \"where\", or set the "
                    "environment variable CORDON_MAX_TABLE_MB above {}.",
                    format_number(megabytes)));
}

} // namespace cordon

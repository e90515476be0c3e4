// How large a table may be. The limits turn a runaway or hostile file into a quick refusal.
#pragma once

#include <cstddef>
#include <string>

namespace cordon {

/// The most bytes of one table that are held in memory: 1024 MB, or CORDON_MAX_TABLE_MB.
std::size_t table_limit();

/// Refuses `file` because `what`, such as "the cells kept", is over `share` times that limit.
[[noreturn]] void refuse_size(const std::string& file, const std::string& what, double share = 1);

} // namespace cordon

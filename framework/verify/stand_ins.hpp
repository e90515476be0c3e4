// Made-up input, for plugins that cannot run on their defaults alone.
#pragma once

#include "document/node.hpp"
#include "plugin/plugin.hpp"

#include <cordon/sdk/table.hpp>

namespace cordon::verify {

/// The date of day 0 in all made-up input, in days from 1970-01-01.
inline constexpr double first_date = 18322;

/// A block that names the plugin, with a value for each required setting whose type suggests one.
Node stand_in_block(const Plugin& plugin);

/// One wave in one region, as a statistical model would be given it.
Table stand_in_table();

} // namespace cordon::verify

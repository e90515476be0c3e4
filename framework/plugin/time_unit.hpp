// A plugin that was written in days, in a run whose time has another unit.
#pragma once

#include "plugin/services.hpp"

#include <cordon/sdk/layout.hpp>

namespace cordon {

/// Refuses a default that is in days, and puts the run's unit into the units and titles of
/// `layout`.
void adapt_to_time_unit(const Services& services, Layout& layout);

} // namespace cordon

// Values that a scenario marks as stand-ins, so that no run takes them for known.
#pragma once

#include "core/notes.hpp"
#include "document/node.hpp"

namespace cordon {

/// Warns of each path under `placeholders` that still has the value written there.
void warn_of_placeholders(const Node& scenario, Notes& notes);

} // namespace cordon

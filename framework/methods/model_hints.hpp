// Hidden outputs by which a model tells the host what only the host can question, since it alone
// sees the horizon, the metrics and the policies. Each is `untraced` and `unchanging`. The blanks
// keep their names apart from any of a user's.
#pragma once

#include <string_view>

namespace cordon::model_hints {

/// With an event's name after it: the first time at which that is due.
inline constexpr std::string_view event_time = "the time of the event ";
/// With the name of a compartment that has stages: the rate per head that its flows are written
/// with, in its first group.
inline constexpr std::string_view exit_rate = "the rate of leaving ";

} // namespace cordon::model_hints

// The framework words its remedies for the shell. A caller of the library has arguments in place of
// flags, under names that Python and R share.
#pragma once

#include <string>

namespace cordon::api {

/// A remedy or a note, with each flag put as the argument that does its work. A whole command, such
/// as "cordon data fetch", stays as it is, since it is meant for a shell in any case.
std::string without_flags(std::string text);

} // namespace cordon::api

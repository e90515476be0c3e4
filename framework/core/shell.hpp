// For commands that the program prints for its user to run.
#pragma once

#include <string>

namespace cordon {

/// Quoted for a shell, if it has to be.
std::string shell_word(const std::string& text);

} // namespace cordon

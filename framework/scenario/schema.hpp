// The JSON Schema of scenarios, for editors. It comes from the same descriptors that validate.
#pragma once

#include "plugin/registry.hpp"

#include <string>

namespace cordon {

std::string scenario_schema(const Registry& registry);

} // namespace cordon

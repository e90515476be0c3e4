// Looking through an expression as it is written, and writing it again with other names.
#pragma once

#include "expression/syntax.hpp"

#include <functional>
#include <optional>

namespace cordon {

using PartTest = std::function<bool(const Syntax&)>;

/// The first of `part` and the parts inside it that passes the test, or null.
const Syntax* find_part(const Syntax& part, const PartTest& test);

/// The expression's text with each name for which `new_name` gives one replaced by it, except
/// inside the parts for which `is_kept` holds.
std::string
with_names_replaced(const Expression& expression,
                    const std::function<std::optional<std::string>(const std::string&)>& new_name,
                    const PartTest& is_kept = {});

} // namespace cordon

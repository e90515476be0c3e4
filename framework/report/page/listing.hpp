// A table as HTML.
#pragma once

#include "report/page/page.hpp"

namespace cordon::report {

/// A heading and as many of the first rows as fit in about `most_bytes`.
std::string listing_html(const Listing& listing, std::size_t most_bytes);

} // namespace cordon::report

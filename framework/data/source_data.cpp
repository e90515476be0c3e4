#include "data/source_data.hpp"

#include "core/scalar.hpp"
#include "data/series_names.hpp"

#include <cordon/sdk/date.hpp>

#include <algorithm>

namespace cordon::data {

Series* PlaceData::find(std::string_view name) {
    const auto found = std::ranges::find(series, name, &Series::name);
    return found != series.end() ? &*found : nullptr;
}

bool PlaceData::is_sideline(const Series& one) const {
    return place.is_published && !is_standard_series(one.name);
}

std::string SourceData::describe_day(double day) const {
    return calendar == Dating::dates ? format_date(day) : "day " + format_number(day);
}

} // namespace cordon::data

#include "data/budget.hpp"

#include <utility>

namespace cordon::data {

double footprint(const Place& place) {
    // Its spellings, keys and parents repeat its name.
    const std::size_t names =
        4 + place.keys.size() + place.spellings.size() + 2 * place.parents.size();
    return static_cast<double>(names * (sizeof(std::string) + place.full_name.size()));
}

double footprint(const Column& column) {
    std::size_t bytes = sizeof column + column.name.size() + column.numbers.size() * sizeof(double);
    for (const std::string& text : column.texts) {
        bytes += sizeof(std::string) + text.size();
    }
    return static_cast<double>(bytes);
}

double footprint(const Table& table) {
    double bytes = 0;
    for (const Column& column : table.columns) {
        bytes += footprint(column);
    }
    return bytes;
}

double footprint(const SourceData& source) {
    double bytes = sizeof source;
    for (const Place& place : source.unread_places) {
        bytes += footprint(place);
    }
    for (const PlaceData& place : source.places) {
        bytes += sizeof place + footprint(place.place);
        for (const Series& series : place.series) {
            const std::size_t numbers = series.values.size() + series.empty_days.size() +
                                        2 * series.negatives.size() +
                                        3 * series.reporting.stretches.size();
            bytes +=
                static_cast<double>(sizeof series + series.name.size() + numbers * sizeof(double));
        }
        for (const Column& constant : place.constants) {
            bytes += footprint(constant);
        }
    }
    return bytes;
}

Budget::Budget(std::string what, std::string advice)
    : what_(std::move(what)), advice_(std::move(advice)),
      limit_(static_cast<double>(in_bytes(limits::table_mb))) {}

void Budget::require(double bytes, const Location& where) const {
    if (bytes > limit_) {
        throw over_limit(limits::table_mb, where, what_ + " would be", advice_);
    }
}

} // namespace cordon::data

#include "models/compartments/series.hpp"

#include "common/labelled_table.hpp"
#include "models/compartments/groups.hpp"

#include <cordon/sdk/date.hpp>

#include <charconv>
#include <cmath>

namespace cordon::compartments {
namespace {

template <class Number>
std::optional<Number> read_whole(std::string_view text) {
    Number number{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(number)
                                                                    : std::nullopt;
}

double day_of_key(const Setup& setup, const Value& point) {
    const std::string key = point.key();
    if (const auto day = read_whole<double>(key); day && std::isfinite(*day)) {
        return *day;
    }
    const auto part = [&](std::size_t first, std::size_t length) {
        return read_whole<int>(key.substr(first, length)).value_or(0);
    };
    const bool shaped = key.size() == 10 && key[4] == '-' && key[7] == '-';
    const auto date = shaped ? make_date(part(0, 4), part(5, 2), part(8, 2)) : std::nullopt;
    if (!date) {
        point.refuse(quote(key) + " is neither a day nor a date",
                     "Write each point as DAY: VALUE, as in {0: 1, 2020-03-17: 0.4}.");
    }
    return day_of_date(setup, *date, point);
}

} // namespace

double day_of_date(const Setup& setup, double date, const Value& place) {
    if (std::isnan(setup.start_date())) {
        place.refuse(quote(place.path()) + " has a date, but the scenario has no start_date",
                     "Add the date of day 0, as in: start_date: " + format_date(date));
    }
    return date - setup.start_date();
}

Series::Series(const Setup& setup, Layout& layout, const Value& item)
    : linear_(item.is_map() && item["linear"].given()), first_row_(layout.memory_count) {
    layout.memory_count += row_count;
    const Value source = item.is_map() ? item[linear_ ? "linear" : "steps"] : item;
    const bool in_table = source.given() && (!source.is_map() || names_table(source));
    if (!item.is_map() || !source.given() || source.is_list() ||
        item.items().size() != (in_table && item["column"].given() ? 2 : 1)) {
        item.refuse("the series " + quote(item.key()) + R"( needs either "steps" or "linear")",
                    "Write {steps: {0: 1, 30: 0.5}}, or {linear: {file: FILE}, column: HEADER}.");
    }
    if (in_table) {
        read_table(setup, source, item);
    } else {
        for (const Value& point : source.items()) {
            points_.push_back(
                {day_of_key(setup, point), 0, layout.add_parameter(point, any_number)});
        }
    }
    if (points_.empty()) {
        source.refuse("the series " + quote(item.key()) + " has no value", "Give it a point.");
    }
    std::ranges::sort(points_, {}, &Point::day);
    if (const auto twice = std::ranges::adjacent_find(points_, {}, &Point::day);
        twice != points_.end()) {
        source.refuse("the series " + quote(item.key()) + " has day " + to_text(twice->day) +
                          " twice",
                      "Keep one value a day, of one region.");
    }
}

void Series::read_table(const Setup& setup, const Value& source, const Value& item) {
    const LabelledTable table(setup, source);
    const Column* const days = table.find(table.find("date") != nullptr ? "date" : "day");
    if (days == nullptr || days->is_text()) {
        table.refuse("has no column of dates or days", R"(Name that column "date" or "day".)");
    }
    const Column& values =
        table.column(item["column"].given() ? item["column"].text() : item.key());
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (!days->is_empty(row) && !values.is_empty(row)) {
            const double when = days->numbers[row];
            points_.push_back(
                {days->type == ColumnType::date ? day_of_date(setup, when, source) : when,
                 table.number(values, row, any_number)});
        }
    }
    if (points_.size() < table.rows()) {
        setup.note(std::to_string(table.rows() - points_.size()) + " row(s) of the series " +
                   quote(item.key()) + " have no value; it carries on across them.");
    }
}

Series::Piece Series::piece_at(const Lane& lane, double t) const {
    const auto value = [&](const Point& point) {
        return point.parameter ? lane.parameters[*point.parameter] : point.value;
    };
    const auto next = std::ranges::upper_bound(points_, t, {}, &Point::day);
    if (next == points_.begin()) {
        return {value(*next), 0, next->day};
    }
    const Point& last = *(next - 1);
    if (next == points_.end()) {
        return {value(last), 0, infinity};
    }
    const double rise = linear_ ? (value(*next) - value(last)) / (next->day - last.day) : 0;
    return {value(last) + rise * (t - last.day), rise, next->day};
}

double Series::update(const Lane& lane, double t, bool daily) const {
    const Piece piece = piece_at(lane, t);
    lane.memory[first_row_ + level] = piece.level;
    // Each morning, policies read their signals before the model is brought up to date.
    lane.memory[first_row_ + slope] =
        daily ? piece_at(lane, t + 1).level - piece.level : piece.slope;
    lane.memory[first_row_ + origin] = t;
    return piece.end;
}

} // namespace cordon::compartments

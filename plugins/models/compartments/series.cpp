#include "models/compartments/series.hpp"

#include "models/compartments/groups.hpp"

namespace cordon::compartments {
namespace {

Timetable::Settings series_settings(const Value& item) {
    const char* const forms = "Write {steps: [{day: 0, level: 1}, {day: 30, level: 0.5}]}, or "
                              "{data: FILE, column: HEADER}; add ramp: true for straight lines, "
                              "or counts: true for a file of doses.";
    if (!item.is_map()) {
        item.refuse("the series " + quote(item.key()) + " must be a map", forms);
    }
    for (const Value& part : item.items()) {
        const std::string key = part.key();
        if (key != "steps" && key != "data" && key != "column" && key != "ramp" &&
            key != "counts") {
            part.refuse("a series has no " + quote(key), forms);
        }
    }
    return {item.path(), item["steps"], item["data"], item["column"], item["counts"], item["ramp"],
            item.key(),  any_number,    true};
}

} // namespace

Series::Series(const Setup& setup, Layout& layout, const Value& item)
    : steps_(setup, layout, series_settings(item)),
      ramp_(item["ramp"].given() && item["ramp"].boolean()), first_row_(layout.memory_count) {
    layout.memory_count += row_count;
}

Series::Piece Series::piece_at(Rows<const double> parameters, double t) const {
    // By bisection, the first step that is yet to come.
    std::size_t next = 0;
    for (std::size_t end = steps_.size(); next < end;) {
        const std::size_t middle = (next + end) / 2;
        if (steps_.day(parameters, middle) <= t) {
            next = middle + 1;
        } else {
            end = middle;
        }
    }
    const double end = next < steps_.size() ? steps_.day(parameters, next) : infinity;
    if (next == 0) {
        return {steps_.level(parameters, 0), 0, end};
    }
    const double from = steps_.level(parameters, next - 1);
    if (!ramp_ || next == steps_.size()) {
        return {from, 0, end};
    }
    const double since = steps_.day(parameters, next - 1);
    const double rise = (steps_.level(parameters, next) - from) / (end - since);
    return {from + rise * (t - since), rise, end};
}

void Series::start(const Lane& lane, bool daily) const {
    steps_.check_order(lane.parameters);
    update(lane, 0, daily);
}

double Series::update(const Lane& lane, double t, bool daily) const {
    const Piece piece = piece_at(lane.parameters, t);
    steps_.watch_end(std::isinf(piece.end));
    lane.memory[first_row_ + level] = piece.level;
    // Each morning, policies read their signals before the model is brought up to date.
    lane.memory[first_row_ + slope] =
        daily ? piece_at(lane.parameters, t + 1).level - piece.level : piece.slope;
    lane.memory[first_row_ + origin] = t;
    return piece.end;
}

} // namespace cordon::compartments

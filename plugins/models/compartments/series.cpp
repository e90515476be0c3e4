#include "models/compartments/series.hpp"

#include "models/compartments/long_table.hpp"

namespace cordon::compartments {
namespace {

Timetable::Settings series_settings(const Value& item, const std::string& name) {
    const char* const forms = "Write {steps: [{day: 0, level: 1}, {day: 30, level: 0.5}]}, or "
                              "{data: FILE, column: HEADER}; add ramp: true for straight lines, "
                              "or counts: true for a file of doses.";
    if (!item.is_map()) {
        item.refuse("the series " + quote(item.key()) + " must be a map", forms);
    }
    allow_keys(item, {"steps", "data", "column", "ramp", "counts", "by"}, "a series", forms);
    return {item.path(), item["steps"], item["data"], item["column"], item["counts"], item["ramp"],
            name,        any_number,    true};
}

} // namespace

Series::Series(const Setup& setup, Layout& layout, const Value& item,
               const Dimensions& dimensions) {
    const std::vector<Value> parts = item.is_map() ? item.items() : std::vector<Value>();
    if (parts.size() == 1 && parts[0].is_map() && parts[0].key() != "data" &&
        dimensions.find(parts[0].key())) {
        read_by_label(setup, layout, item, dimensions);
    } else if (!read_long_table(setup, layout, item, dimensions)) {
        add_course(setup, layout, series_settings(item, item.key()));
        course_of_ = {0};
    }
    first_row_ = layout.memory_count;
    layout.memory_count += part_count * course_of_.size();
}

void Series::add_course(const Setup& setup, Layout& layout, const Timetable::Settings& settings) {
    courses_.push_back(
        {Timetable(setup, layout, settings), settings.ramp.given() && settings.ramp.boolean()});
}

/// As {region: {north: {steps: [...]}, others: {steps: [...]}}}.
void Series::read_by_label(const Setup& setup, Layout& layout, const Value& item,
                           const Dimensions& dimensions) {
    const Value map = item.items().front();
    const std::size_t dimension = dimensions.dimension(map.key(), map.path());
    shape_ = axis(dimension);
    course_of_ = dimensions.assign(dimension, map, item.key());
    for (const Value& part : map.items()) {
        const Timetable::Settings settings = series_settings(part, item.key());
        if (part["by"].given()) {
            part["by"].refuse("a series that is written by label cannot have \"by\"",
                              "Put all the labels in one table.");
        }
        add_course(setup, layout, settings);
    }
}

/// False if the series is the same for all labels.
bool Series::read_long_table(const Setup& setup, Layout& layout, const Value& item,
                             const Dimensions& dimensions) {
    Timetable::Settings settings = series_settings(item, item.key());
    const Axes by = dimensions.axes(item["by"]);
    if (by != 0 && !settings.data.given()) {
        item["by"].refuse(
            R"("by" belongs with "data")",
            "Write steps by label as {region: {north: {steps: [...]}, others: {steps: [...]}}}.");
    }
    if (!settings.data.given() ||
        (by == 0 && (dimensions.size() == 0 || dimensions.are_groups()))) {
        return false;
    }
    const LongTable source(setup, settings.data, dimensions, by != 0 ? by : dimensions.all(),
                           settings.column.given() ? settings.column.text() : item.key());
    if (const Axes lacking = by & ~source.shape(); lacking != 0) {
        source.table().refuse("has no column " + quote(dimensions[first_of(lacking)].name),
                              "Its columns are: " + list_labels(source.table().headers()) + '.');
    }
    shape_ = source.shape();
    if (shape_ == 0) {
        return false;
    }
    std::vector<std::vector<std::size_t>> rows(dimensions.cells(shape_));
    std::vector<const Column*> columns(rows.size());
    for (const LongTable::Item& number : source.items(false)) {
        rows[number.cell].push_back(number.row);
        columns[number.cell] = number.column;
    }
    settings.table = &source.table();
    for (std::size_t cell = 0; cell < rows.size(); ++cell) {
        settings.rows = rows[cell];
        settings.levels_column = columns[cell];
        try {
            add_course(setup, layout, settings);
        } catch (const Refusal& refusal) {
            throw Refusal(refusal.path(),
                          "for " + dimensions.describe(dimensions.slice_of(shape_, cell)) + ", " +
                              refusal.what());
        }
        course_of_.push_back(cell);
    }
    return true;
}

Series::Piece Series::Course::piece_at(Rows<const double> parameters, double t) const {
    // By bisection, the first step that is yet to come.
    std::size_t next = 0;
    for (std::size_t end = steps.size(); next < end;) {
        const std::size_t middle = (next + end) / 2;
        if (steps.day(parameters, middle) <= t) {
            next = middle + 1;
        } else {
            end = middle;
        }
    }
    const double end = next < steps.size() ? steps.day(parameters, next) : infinity;
    if (next == 0) {
        return {steps.level(parameters, 0), 0, end};
    }
    const double from = steps.level(parameters, next - 1);
    if (!ramp || next == steps.size()) {
        return {from, 0, end};
    }
    const double since = steps.day(parameters, next - 1);
    const double rise = (steps.level(parameters, next) - from) / (end - since);
    return {from + rise * (t - since), rise, end};
}

void Series::start(const Lane& lane, bool daily) const {
    for (const Course& course : courses_) {
        course.steps.check_order(lane.parameters);
    }
    update(lane, 0, daily);
}

double Series::update(const Lane& lane, double t, bool daily) const {
    double end = infinity;
    for (std::size_t cell = 0; cell < course_of_.size(); ++cell) {
        const Course& course = courses_[course_of_[cell]];
        const Piece piece = course.piece_at(lane.parameters, t);
        course.steps.watch_end(std::isinf(piece.end));
        lane.memory[row(level) + cell] = piece.level;
        // Each morning, policies read their signals before the model is brought up to date.
        lane.memory[row(slope) + cell] =
            daily ? course.piece_at(lane.parameters, t + 1).level - piece.level : piece.slope;
        lane.memory[row(origin) + cell] = t;
        end = std::min(end, piece.end);
    }
    return end;
}

} // namespace cordon::compartments

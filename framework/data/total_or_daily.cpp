#include "data/total_or_daily.hpp"

#include "data/series_kinds.hpp"
#include "data/series_names.hpp"
#include "table/number_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {
namespace {

using Reading = TotalOrDaily::Reading;

/// The evidence takes at most 32 MB a series. It is the same whatever regions are asked for.
constexpr std::size_t most_readings = 1'000'000;

/// How a series moves from each of a place's dates to the next, over all places.
struct Movement {
    std::size_t changes = 0;
    std::size_t falls = 0;
    double risen = 0;
    double fallen = 0;
    double level_before_falls = 0; ///< Summed over the falls.
    bool has_counts = false;
    bool rose_beyond_take_off = false;

    /// Of the place in hand.
    struct Run {
        std::size_t rises = 0;
        double steepest = 0;
        std::size_t slow_steps = 0; ///< The latest steps in a row, at under a quarter of that.
    } run;

    void add(double before, double after, double days) {
        const double slope = (after - before) / days;
        run.rises += after > before ? 1 : 0;
        run.steepest = std::max(run.steepest, slope);
        run.slow_steps = 4 * slope < run.steepest ? run.slow_steps + 1 : 0;
        // Daily counts go without a fall only while an epidemic takes off, which does not last for
        // three months. Once they level off, chance makes them fall within two weeks.
        rose_beyond_take_off = rose_beyond_take_off || run.rises >= 90 || run.slow_steps >= 14;
        changes += after != before ? 1 : 0;
        if (after < before) {
            ++falls;
            fallen += before - after;
            level_before_falls += before;
        } else {
            risen += after - before;
        }
    }

    /// Daily counts fall about as often as they rise, and a total only when it is revised. Frequent
    /// revisions are told by their size: under 2% of the level, and soon outgrown.
    bool looks_daily() const {
        const bool are_revisions = fallen < 0.02 * level_before_falls && 2 * fallen < risen;
        return falls >= 3 && 5 * falls >= changes && !are_revisions;
    }
};

Movement movement_of(std::vector<Reading>& readings, const DateCells& dates,
                     const SourceSpec& spec) {
    std::erase_if(readings, [&](const Reading& one) { return std::isnan(dates.day(one.date)); });
    const auto key = [&](const Reading& one) { return std::pair{one.place, dates.day(one.date)}; };
    std::ranges::stable_sort(readings, {}, key);
    const bool has_commas = spec.read.decimal != 0
                                ? spec.read.decimal == ','
                                : std::ranges::any_of(readings, [](const Reading& one) {
                                      return std::isnan(one.with_point);
                                  });
    Movement movement;
    double before = missing;
    for (std::size_t first = 0, end = 0; first < readings.size(); first = end) {
        double value = 0;
        for (; end < readings.size() && key(readings[end]) == key(readings[first]); ++end) {
            value = (spec.duplicates == DuplicateRule::sum ? value : 0) +
                    (has_commas ? readings[end].with_comma : readings[end].with_point);
        }
        if (first == 0 || readings[first - 1].place != readings[first].place) {
            movement.run = {};
        } else if (std::isfinite(before + value)) {
            movement.add(before, value,
                         key(readings[first]).second - key(readings[first - 1]).second);
        }
        movement.has_counts = movement.has_counts || value > 0;
        before = value;
    }
    return movement;
}

void report_reading(const std::string& file, const std::string& name, const Movement& movement,
                    Notes& notes) {
    const std::string remedy = fmt::format(
        "write \"columns: {{new_{0}: {0}}}\" beside the file for daily counts, or \"columns: "
        "{{{0}: {0}}}\" for a running total.",
        name);
    if (movement.falls > 0) {
        notes.warn(fmt::format("{}: \"{}\" falls {} time(s), and was read as {}. To settle it, {}",
                               file, name, movement.falls,
                               movement.looks_daily()
                                   ? "daily counts, not a running total. It is now called \"new_" +
                                         name + '"'
                                   : "a running total with revisions",
                               remedy));
    } else if (movement.has_counts && !movement.rose_beyond_take_off) {
        notes.warn(fmt::format("{}: \"{}\" never falls, and was read as a running total, but daily "
                               "counts rise like that early in an outbreak. To settle it, {}",
                               file, name, remedy));
    } else {
        notes.note(fmt::format("{}: \"{}\" never falls, and was read as a running total. To settle "
                               "it, {}",
                               file, name, remedy));
    }
}

} // namespace

TotalOrDaily::TotalOrDaily(const ColumnPlan& plan, const SourceSpec& spec)
    : plan_(plan), spec_(spec) {
    const auto has_column = [&](const std::string& name) {
        return std::ranges::count(plan.series, name, &ColumnPlan::Named::name) > 0;
    };
    for (const std::string_view total : running_totals) {
        const std::string name(total);
        // Naming a column "cases" in the scenario says that it is a running total.
        const bool is_settled = !plan.layout->is_plain() || plan.shape == Shape::row_a_place ||
                                std::ranges::count(spec.map("columns"), name, &Node::key) > 0 ||
                                is_listed(spec, "readings", name) ||
                                is_listed(spec, "cumulative", name) || has_column("new_" + name);
        if (!is_settled && is_kept(spec, name) &&
            (has_column(name) || plan.values_name_column || plan.name_of_values("") == name)) {
            doubtful_[name];
        }
    }
}

void TotalOrDaily::add_cell(std::vector<Reading>& readings, std::uint64_t place, std::size_t date,
                            std::string_view cell) const {
    if (readings.size() >= most_readings || std::ranges::count(spec_.read.missing, cell) > 0) {
        return;
    }
    const auto with_point = parse_cell_number(cell, '.');
    const bool has_mark = cell.find_first_of(".,") != std::string_view::npos;
    const auto with_comma = has_mark ? parse_cell_number(cell, ',') : with_point;
    if (with_point || with_comma) {
        readings.push_back(
            {place, date, with_point.value_or(missing), with_comma.value_or(missing)});
    }
}

void TotalOrDaily::add(Cells cells, std::size_t date) {
    if (doubtful_.empty()) {
        return;
    }
    std::uint64_t place = 0;
    for (const std::size_t column : plan_.place) {
        place = 31 * place + std::hash<std::string_view>{}(cells[column]);
    }
    for (const ColumnPlan::Named& named : plan_.series) {
        if (const auto found = doubtful_.find(named.name);
            found != doubtful_.end() && !plan_.time.empty()) {
            add_cell(found->second, place, date, cells[named.column]);
        }
    }
    if (plan_.values.empty()) {
        return;
    }
    const auto found = doubtful_.find(
        plan_.name_of_values(plan_.values_name_column ? cells[*plan_.values_name_column] : ""));
    for (std::size_t index = 0; found != doubtful_.end() && index < plan_.values.size(); ++index) {
        add_cell(found->second, plan_.shape == Shape::column_a_place ? index : place,
                 plan_.time.empty() ? index : date, cells[plan_.values[index]]);
    }
}

std::vector<std::string> TotalOrDaily::settle(SourceData& source, const DateCells& dates,
                                              Notes& notes) {
    std::vector<std::string> renamed;
    for (auto& entry : doubtful_) {
        const std::string& name = entry.first;
        const auto is_in_doubt = [&](PlaceData& place) {
            return place.find(name) != nullptr && place.find("new_" + name) == nullptr;
        };
        if (std::ranges::none_of(source.places, is_in_doubt)) {
            continue;
        }
        const Movement movement = movement_of(entry.second, dates, spec_);
        report_reading(source.name, name, movement, notes);
        if (!movement.looks_daily()) {
            continue;
        }
        renamed.push_back(name);
        for (PlaceData& place : source.places) {
            if (Series* series = place.find(name)) {
                series->name = "new_" + name;
            }
        }
    }
    return renamed;
}

} // namespace cordon::data

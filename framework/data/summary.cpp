#include "data/summary.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/findings.hpp"
#include "data/series_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>

namespace cordon::data {
namespace {

struct Tally {
    std::string name;
    std::size_t values = 0;
    std::size_t empty = 0;
    std::size_t negative = 0;
    double first = infinity;
    double last = -infinity;
    bool is_derived = true;
    std::string remark{};
};

std::string describe_reporting(const Reporting& reporting) {
    if (reporting.kind == SeriesKind::total) {
        return "running total";
    }
    if (reporting.stretches.empty()) {
        return "";
    }
    return reporting.holds_counts() ? "shared among days" : "reading";
}

class Summary {
public:
    Summary(const SourceData& source, std::span<const PlaceData* const> places, bool in_full)
        : source_(source), places_(places),
          most_(in_full ? std::numeric_limits<std::size_t>::max() : 8) {}

    std::string write() {
        text_ = printable(source_.name) + '\n';
        line("Layout", source_.layout);
        write_regions();
        if (source_.calendar != Dating::none) {
            write_days();
            write_negatives();
        }
        std::vector<std::string> constants;
        for (const PlaceData* place : places_) {
            for (const Column& constant : place->constants) {
                if (std::ranges::count(constants, constant.name + source_.suffix) == 0) {
                    constants.push_back(constant.name + source_.suffix);
                }
            }
        }
        if (!constants.empty()) {
            line("Constants", join(constants));
        }
        write_series();
        return text_;
    }

private:
    void line(std::string_view heading, const std::string& content) {
        text_ += fmt::format("  {:<15}{}\n", heading, printable(content));
    }

    void list(std::string_view heading, const std::string& lead, const Listing& items) {
        line(heading, items.empty() ? "none" : lead + ": " + items.text());
    }

    static std::string prefix(const PlaceData& place) {
        return place.place.name.empty() ? "" : place.place.name + ' ';
    }

    void write_regions() {
        Listing names(most_);
        for (const PlaceData* place : places_) {
            if (!place->place.name.empty()) {
                names.add(place->place.name);
            }
        }
        list("Regions", std::to_string(names.size()), names);
        if (source_.place_names.size() > places_.size()) {
            line("", fmt::format("{} other places, or parts of these, can be asked for by name",
                                 source_.place_names.size() - places_.size()));
        }
    }

    void write_days() {
        double first = infinity;
        double last = -infinity;
        std::size_t absent = 0;
        Listing gaps(most_);
        for (const PlaceData* place : places_) {
            first = place->days() > 0 ? std::min(first, place->first_day) : first;
            last = place->days() > 0 ? std::max(last, place->last_day()) : last;
            const auto describe = [&](std::size_t offset) {
                return source_.describe_day(place->first_day + static_cast<double>(offset));
            };
            for (std::size_t day = 0; day < place->days(); ++day) {
                const std::size_t start = day;
                while (day < place->days() && !place->has_row[day]) {
                    ++day;
                }
                if (day > start) {
                    absent += day - start;
                    gaps.add(prefix(*place) + describe(start) +
                             (day > start + 1 ? " to " + describe(day - 1) : ""));
                }
            }
        }
        if (first <= last) {
            line("Dates", fmt::format("{} to {} ({} days)", source_.describe_day(first),
                                      source_.describe_day(last), last - first + 1));
        }
        list("Gaps", fmt::format("{} day(s) with no row, {}", absent, source_.absent_rule), gaps);
    }

    void write_negatives() {
        Listing negatives(most_);
        Listing weekly(most_);
        for (const PlaceData* place : places_) {
            for (const Series& series : place->series) {
                if (place->is_sideline(series)) {
                    continue;
                }
                for (const auto& [day, count] : series.negatives) {
                    negatives.add(fmt::format("{}{} ({} {})", prefix(*place),
                                              source_.describe_day(day), series.name,
                                              format_number(count)));
                }
                if (series.weeks_spread > 0) {
                    weekly.add(fmt::format("{}{} ({} weeks)", prefix(*place), series.name,
                                           series.weeks_spread));
                }
            }
        }
        list("Negative days", fmt::format("{}, {}", negatives.size(), source_.negative_rule),
             negatives);
        if (!weekly.empty()) {
            list("Weekly totals", "shared among their days", weekly);
        }
    }

    std::vector<Tally> tally() const {
        std::vector<Tally> tallies;
        std::map<std::string_view, std::size_t> by_name;
        for (const PlaceData* place : places_) {
            for (const Series& series : place->series) {
                const auto [found, is_new] = by_name.try_emplace(series.name, tallies.size());
                Tally& sum =
                    is_new ? tallies.emplace_back(Tally{series.name}) : tallies[found->second];
                sum.empty += series.empty_days.size();
                sum.negative += series.negatives.size();
                sum.is_derived = sum.is_derived && series.is_derived;
                sum.remark = sum.remark.empty() ? describe_reporting(series.reporting) : sum.remark;
                for (std::size_t offset = 0; offset < series.values.size(); ++offset) {
                    if (!std::isnan(series.values[offset])) {
                        const double day = place->first_day + static_cast<double>(offset);
                        ++sum.values;
                        sum.first = std::min(sum.first, day);
                        sum.last = std::max(sum.last, day);
                    }
                }
            }
        }
        std::ranges::stable_partition(tallies, is_standard_series, &Tally::name);
        return tallies;
    }

    void write_series() {
        const std::vector<Tally> tallies = tally();
        if (tallies.empty()) {
            return;
        }
        constexpr std::size_t widest = 60; // A longer name runs into its own row alone.
        std::size_t width = 6;
        for (const Tally& sum : tallies) {
            width = std::clamp(display_width(sum.name + source_.suffix), width, widest);
        }
        const auto row = [&](const std::string& name, auto values, auto empty, auto negative,
                             const std::string& from, const std::string& to, const char* remark) {
            const std::string cells =
                fmt::format("{:<{}}  {:>8}  {:>6}  {:>8}  {:<10}  {:<10}  {}", printable(name),
                            width, values, empty, negative, from, to, remark);
            text_ += fmt::format("  {}\n", trim(cells));
        };
        text_ += '\n';
        row("Series", "Values", "Empty", "Negative", "From", "To", "");
        for (const Tally& sum : tallies) {
            const bool has_values = sum.values > 0;
            row(sum.name + source_.suffix, sum.values, sum.empty, sum.negative,
                has_values ? source_.describe_day(sum.first) : "",
                has_values ? source_.describe_day(sum.last) : "",
                sum.is_derived ? "derived" : sum.remark.c_str());
        }
        text_ += fmt::format("  Empty cells, counted between a region's first value and its last, "
                             "are {}.\n",
                             source_.empty_rule);
    }

    const SourceData& source_;
    std::span<const PlaceData* const> places_;
    std::size_t most_;
    std::string text_;
};

} // namespace

std::string summarize(const SourceData& source, std::span<const PlaceData* const> places,
                      bool in_full) {
    return Summary(source, places, in_full).write();
}

} // namespace cordon::data

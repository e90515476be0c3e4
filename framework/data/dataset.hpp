// The data of a study: sources joined on region and day.
#pragma once

#include "core/notes.hpp"
#include "data/joiner.hpp"
#include "data/matching.hpp"
#include "data/source_spec.hpp"

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace cordon::data {

/// One series as it was reported, within the period.
struct ReportedSeries {
    Reporting reporting;
    bool looks_like_total;
    std::vector<Report> reports{};
    std::size_t cut = 0; ///< Counts left out, because the period holds only some of their days.
};

class Dataset {
public:
    /// With no `regions`, takes every main place. What the user should know of the chosen regions
    /// and days, such as their gaps, goes to `notes`. `where` is the scenario's `data`.
    Dataset(std::vector<std::shared_ptr<const SourceData>> sources, std::span<const Region> regions,
            Period period, const Location& where, Notes& notes);

    std::size_t size() const { return regions_.size(); }
    const std::string& label(std::size_t region) const { return regions_[region].label; }

    /// `region`, then `date` or `day`, then the series; a row for each day from the region's first
    /// to its last within the period. Where sources clash, the later wins. Safe on any thread.
    Table table(std::size_t region) const;
    /// As a statistical model gets it. Each series that is not reported daily has a further column
    /// of `days_reported`, whose `subject` is the series and whose unit is "days".
    Table table_with_report_days(std::size_t region) const;
    /// As any other plugin gets it, with `hints::divided_title` and `hints::repeated_title`.
    Table table_with_guesses(std::size_t region) const;
    /// `column` must be a column of numbers in the region's table.
    ReportedSeries reports(std::size_t region, const std::string& column) const;

private:
    JoinedRegion join_sources(std::size_t region) const;

    std::vector<std::shared_ptr<const SourceData>> sources_;
    std::vector<FoundRegion> regions_;
    Period period_;
    Dating calendar_ = Dating::none;
    Notes* notes_;
};

} // namespace cordon::data

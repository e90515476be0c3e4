// The data of a study: sources joined on region and day.
#pragma once

#include "core/notes.hpp"
#include "data/matching.hpp"
#include "data/source_spec.hpp"

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace cordon::data {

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

private:
    std::vector<std::shared_ptr<const SourceData>> sources_;
    std::vector<FoundRegion> regions_;
    Period period_;
    Calendar calendar_ = Calendar::none;
    Notes* notes_;
};

} // namespace cordon::data

// What a user should know of the data that a study uses: gaps, negative days and weekly totals.
#pragma once

#include "core/notes.hpp"
#include "data/matching.hpp"
#include "data/source_spec.hpp"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon::data {

/// A list for people, which keeps its first items and only counts the rest.
class Listing {
public:
    explicit Listing(std::size_t most) : most_(most) {}

    void add(std::string_view item);
    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    /// As "a, b and 3 more".
    std::string text() const;

private:
    std::size_t most_;
    std::size_t size_ = 0;
    std::vector<std::string> first_;
};

/// A few notes in all, however many the regions. `index` is the source's among each region's parts.
void report_findings(const SourceData& source, std::size_t index,
                     std::span<const FoundRegion> regions, const Period& period, Notes& notes);

} // namespace cordon::data

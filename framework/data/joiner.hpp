// One region's table, built from its part of each source.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"

#include <map>
#include <string>
#include <vector>

namespace cordon::data {

/// Both ends are included.
struct DaySpan {
    double first = infinity;
    double last = -infinity;

    double days() const { return std::max(0.0, last - first + 1); }
    bool overlaps(const DaySpan& other) const { return first <= other.last && other.first <= last; }
};

struct JoinedRegion {
    Table table;
    double first_day;
    std::map<std::string, Reporting> reporting; ///< Of each column that is a series.
};

/// Sources that follow one another, such as one a year, make one series. Where they overlap, the
/// one added later wins.
class Joiner {
public:
    /// `start` has a row for each day of any source, from `first_day`.
    Joiner(Table start, double first_day, Notes& notes)
        : joined_{std::move(start), first_day, {}}, notes_(notes) {}

    /// Both must outlive the joiner.
    void add(const SourceData& source, const PlaceData& place);
    JoinedRegion finish();

private:
    struct Piece {
        const PlaceData* place;
        const Series* series;
        DaySpan span; ///< Without the days that its first count is only guessed to cover.
    };
    struct Slot {
        std::size_t column;
        const SourceData* source = nullptr; ///< Null while the column has no value.
        std::vector<Piece> pieces{};        ///< None if the column is a constant.
    };

    Slot* claim(const Column& column, const SourceData& source, bool has_values);
    void replace(Slot& slot, Column column, const SourceData& source);
    void add_series(const SourceData& source, const PlaceData& place, const Series& series);
    void lay_pieces(const std::string& name, Slot& slot);
    void derive_across_seams(const std::string& name, const Slot& slot);
    double& cell(const Slot& slot, double day);
    void share(const Slot& slot, const Stretch& stretch, double count);

    JoinedRegion joined_;
    Notes& notes_;
    std::map<std::string, Slot> slots_;
};

} // namespace cordon::data

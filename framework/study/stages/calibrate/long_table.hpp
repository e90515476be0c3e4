// Several series from one long table: `where` takes the rows of one label, and `by` makes a series
// for each label that is a group of the model.
#pragma once

#include "data/dataset.hpp"
#include "scenario/fitted_series.hpp"
#include "scenario/variant.hpp"
#include "study/inputs/context.hpp"
#include "study/stages/calibrate/group_signals.hpp"

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// One region of a dataset.
struct SeriesSource {
    std::shared_ptr<const data::Dataset> dataset;
    std::size_t region = 0;
};

/// All throws InputError.
class LongTable {
public:
    /// `entries` are all those of the fit.
    LongTable(Context& context, DataRequest data, std::span<const FittedSeries> entries);

    /// The entry itself, or one for each label of its `by`, with that label under its `where`.
    std::vector<FittedSeries> expand(const FittedSeries& entry, const GroupSignals& signals) const;

    /// The data of an entry that has been expanded.
    SeriesSource source_of(const FittedSeries& entry) const;

private:
    DataRequest chosen_rows(const Node& rows) const;
    DataRequest plain_sources() const;
    std::shared_ptr<const Table> rows_of(const Node& source) const;
    Node sources_with(const std::string& column, const Location& where) const;
    std::vector<std::string> labels_in(const FittedSeries& entry) const;

    Context& context_;
    DataRequest data_;
    bool any_selects_;
};

} // namespace cordon

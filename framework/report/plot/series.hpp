// Rows made into lines, points and bars.
#pragma once

#include "report/plot/plot.hpp"

#include <map>
#include <string>

namespace cordon::report {

/// Fills the panels of one figure, so that a label has the same colour in all.
class SeriesMaker {
public:
    /// Adds the columns `y` of these rows to a panel whose axes are set. `whole` says whether each
    /// comes with its observations and parts.
    void add(chart::Panel& panel, const Layer& layer, const Columns& y, const Rows& rows,
             bool whole);

    /// Whether some groups were left out, as too many to draw.
    bool left_some_out() const { return left_some_out_; }

private:
    std::size_t index_of(const std::string& label);
    void add_companions(chart::Panel& panel, const Layer& layer, const Column& y, const Rows& rows);

    std::map<std::string, std::size_t> indices_;
    bool left_some_out_ = false;
};

} // namespace cordon::report

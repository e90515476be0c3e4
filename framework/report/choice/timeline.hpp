// What the figures of a run over time have in common.
#pragma once

#include "report/chart/figure.hpp"
#include "study/result.hpp"

#include <span>
#include <string>
#include <vector>

namespace cordon::report {

/// A traced table with the rows of those `details` that are its own, in the order of time. Its
/// dates have their time of day.
Table with_detail(const Table& table, std::span<const Table> details, const Calendar& calendar);

chart::Axis time_axis(const Calendar& calendar);
/// The places on that axis of the rows of a trajectory, whose first column is the time.
std::vector<double> times_of(const Table& trajectory, const Calendar& calendar);

/// How far a control gets from its neutral value. 0 if that is a rounding error, or no control.
double farthest(const Table& trajectory, const Traced& control);
/// Where any of `controls` is off its neutral value, by how far. A few add up; of many, as those of
/// a city's groups, the mean is taken.
std::vector<chart::Span> measures(const Table& table, std::span<const Traced* const> controls,
                                  const Calendar& calendar);
/// What the key calls that shading.
std::string measures_label(const Result& result, const Table& trajectory);
/// Gives a line the corners of steps, since a control keeps its level until the next row.
void make_steps(chart::Series& line);

/// Which row a figure is of, followed by a space. Nothing if the study has only one.
std::string best_row_remark(const Result& result);
/// The ends of a traced table's bands, in words. Empty if it has none.
std::string band_of(const Table& trajectory);
/// What a line in a band is, followed by a space. Nothing if `band` is empty.
std::string band_remark(const Result& result, const std::string& band);

/// The stretch of a run in which something happens. It holds every measure, every change that a
/// line would show, and every wave that follows the first, however small.
class BusyStretch {
public:
    explicit BusyStretch(const Result& result) : result_(result) {}

    void add_line(std::span<const double> times, std::span<const double> values);
    /// The rows of a traced table in which a control is off its neutral value.
    void add_measures(const Table& table);

    /// The times to draw, with a margin. An end of the run is left out only if that gains much.
    chart::Span shown() const;
    /// Says in the caption and on the axes what `shown` leaves out. False if that is nothing.
    bool describe(chart::Figure& figure) const;

private:
    const Result& result_;
    chart::Span run_{missing, missing};
    chart::Span busy_{missing, missing};
};

/// Makes a figure of lines over time show the busy stretch of those lines and of the measures in
/// `courses`, and thins it for the page.
void focus(chart::Figure& figure, const Result& result, std::span<const Table* const> courses);

} // namespace cordon::report

// The nested steps that turn a row of the grid into results: calibrate, then optimize, then
// uncertainty, then the simulation itself. Each stage wraps the next.
#pragma once

#include "search/fit/joint_law.hpp"
#include "study/stages/simulation.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// What a fit to data leaves uncertain, for the stages inside it to draw from.
struct FittedLaw {
    std::vector<std::size_t> inputs; ///< The simulation's, for each of the law's values.
    search::JointLaw law;
    /// A posterior's, with a column for each of `inputs`. If there are any, `law` is not used.
    search::Points draws{0};
    std::vector<RunOrigin>
        origins{}; ///< The filtered states of each draw, if runs start from those.
};

/// A column of numbers, dates or truth values that a stage gives, without its cells.
struct Heading {
    /// The results show the parts in this order, and never the hidden one.
    enum class Part : std::uint8_t { calibrated, optimized, metric, objective, diagnostic, hidden };

    Part part;
    Column column;
};

/// The size of a further table that a stage gives for each point.
struct Outline {
    std::string name;
    std::size_t rows; ///< Of "trajectory", for each moment that is traced.
    std::size_t columns;
};

struct Request {
    /// False while an outer stage is still searching: only the values are wanted. A stochastic run
    /// then takes other replicates than those that it reports.
    bool final = true;
    /// Adds a table named "trajectory" to each row that has one.
    bool trace = false;
    /// Under uncertainty, makes it from all the draws and not just the first few hundred.
    bool trace_all = false;
    /// Adds its detail, where it has one. The findings then have their moments.
    bool trace_detail = false;
    /// The study has no other row, so a warning may quote this one's numbers.
    bool only_row = false;
    /// From a calibration further out.
    const FittedLaw* fitted = nullptr;
    /// From the uncertainty further out: where each replicate starts, if not on day 0.
    Origins origins{};
};

/// The rows that a stage makes of some points, in the order of those points.
struct Findings {
    std::vector<std::size_t> origins;          ///< For each row, which point it came from.
    std::vector<double> points;                ///< The point that each row ended with, if `final`.
    std::vector<double> values;                ///< Each row's value under each heading.
    std::map<std::size_t, std::string> errors; ///< By row. Such a row counts as failed.
    /// Further named tables, by row. The study puts the row's labels before their columns.
    std::multimap<std::size_t, Table> tables;
    MomentsByRun moments{}; ///< Only from the innermost stage, and not appended.

    std::size_t rows() const { return origins.size(); }
    /// Adds a trajectory, followed by its detail unless that is empty.
    void add_trace(std::size_t row, Table trajectory, Table detail);
    /// Appends the rows of `more`, whose origins count from `first_origin`.
    void append(Findings more, std::size_t first_origin);
};

class Stage {
public:
    virtual ~Stage() = default;

    virtual const std::vector<Heading>& headings() const = 0;
    /// The further tables that a point may give.
    virtual std::vector<Outline> outlines() const = 0;
    /// Roughly the work for one point, in the unit of Simulation::cost.
    virtual double cost() const = 0;
    /// Gives at least one row for each point. Several threads may call it at once, and a point's
    /// rows must not depend on the other points.
    virtual Findings run(std::span<const double> points, const Request& request) const = 0;
    /// For a stage that fits data: what the fit at this point leaves uncertain, as `run` gives it
    /// to the inner stage in `Request::fitted`. Nothing for other stages, or if the fit fails.
    virtual std::optional<FittedLaw> fitted_law(std::span<const double> /*point*/) const {
        return std::nullopt;
    }
};

using StagePtr = std::unique_ptr<const Stage>;

/// What a stage is built from. The context and the simulation outlive it; the scenario does not.
struct StageSetup {
    Context& context;
    const Variant& scenario;
    const Simulation& simulation;
};

/// The innermost stage: a row for each point, and a heading for each output, extras being hidden.
StagePtr simulate(const Simulation& simulation);

} // namespace cordon

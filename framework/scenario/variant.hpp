// A scenario as one row of its study has it.
#pragma once

#include "engine/blueprint.hpp"
#include "scenario/load.hpp"
#include "scenario/stages.hpp"

#include <cstdint>
#include <map>
#include <optional>

namespace cordon {

/// `data`, `regions` and `period` as written, for the data layer to read. Each may be empty.
struct DataRequest {
    Node sources;
    Node regions;
    Node period;
    Location where; ///< Of the scenario.
};

/// What every kind of study has. All throws InputError.
struct Settings {
    Settings() = default;
    explicit Settings(Node tree);

    Node document; ///< To be written out, or changed and read again; not to be looked into.
    Node model;    ///< The plugin's block; may be empty.
    DataRequest data;
    double start_date = missing; ///< In days from 1970-01-01.
    TimeUnit time_unit = TimeUnit::day;
    std::uint64_t seed = 1;
    std::uint32_t instruction_set = 0; ///< The one that is pinned, or else the best here.

    Calendar calendar() const { return {start_date, time_unit}; }
    /// Refuses a row, or a fit, whose unit of time is not this one's.
    void check_time_unit(const Settings& changed) const;
    /// Whether a path has a value.
    bool has(std::string_view path) const;
    /// For an error: the place of the first of these top keys that is there.
    Location place_of(std::initializer_list<std::string_view> keys) const;
};

/// A policy or an objective.
struct PluginEntry {
    std::string name;
    std::string path;
    Node block;
};

/// A row of a dynamic model's study.
struct Variant : Settings {
    Variant(Node tree, double trace_days);

    std::vector<PluginEntry> policies;
    std::vector<PluginEntry> objectives;
    std::optional<std::vector<MetricRequest>> metrics; ///< If not given, the model's own.
    Node parameters; ///< The scenario's own. It may be empty, as may the next.
    Node horizon;
    /// The paths that expressions in the solver and the stages read, each with one that reads it.
    std::map<std::string, std::string> pinned;
    Solver solver;
    bool sets_max_steps = false;
    std::optional<Node> traced_by; ///< `output.by`.
    double trace_step;             ///< The study's `output.step`.

    std::optional<Calibration> calibrate;
    std::optional<Optimization> optimize;
    std::optional<Uncertainty> uncertainty;

    Variant with(std::span<const Assignment> changes) const;
    /// A text that is the same for two variants only if their fits are.
    std::string fit_identity() const;
};

/// Whether a path leads into a plugin's block or `parameters`, or to the horizon. No other can be a
/// run's input.
bool may_be_input(std::string_view path);

} // namespace cordon

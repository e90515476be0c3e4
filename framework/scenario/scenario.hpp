// A scenario, read once into typed descriptions. Later layers see no YAML but a plugin's own block,
// a source of data, and single values whose type depends on the input that they are for.
#pragma once

#include "core/notes.hpp"
#include "data/source_spec.hpp"
#include "scenario/grid.hpp"
#include "scenario/plots.hpp"
#include "scenario/variant.hpp"

#include <filesystem>

namespace cordon {

/// `cases` that come from a table, a row each.
struct CaseTable {
    data::SourceSpec source;
    Node name; ///< Formulas that name each case; may be empty.
    Node bind; ///< Paths and their formulas. If it is absent, columns headed by a path bind.
    bool binds_itself;
};

/// One entry of `analyses`.
struct AnalysisRequest {
    std::string name;
    Location where;
    Node from; ///< A table's name, or a source outside the study.
    std::vector<Node> conditions;
    std::vector<Node> by;
    Node block;     ///< The plugin's own.
    Node host_keys; ///< `from`, `where` and `by`, as they were written.
};

struct OutputOptions {
    bool results = true;
    std::optional<bool> trajectory{}; ///< If not given, for small studies only.
    double step = 1;                  ///< Between the rows of a trajectory, in days.
    std::optional<Node> by{};         ///< The dimensions of long trajectories.
    bool partitioned = false;         ///< The results go to a file for each piece.
};

/// What holds for a whole study. What its rows may change is read for each, since cases and sweeps
/// may supply parts that the scenario lacks. All throws InputError.
struct Scenario : Settings {
    Scenario() = default;
    explicit Scenario(Node tree);

    std::string title;
    std::string description;
    std::vector<Case> cases;
    std::optional<CaseTable> case_table;
    std::vector<Axis> sweep;
    OutputOptions output;
    std::vector<AnalysisRequest> analyses;
    std::vector<PlotRequest> plots;

    /// A row of a dynamic model's study.
    Variant variant(std::span<const Assignment> changes) const;
    /// A row of a statistical model's study. Refuses the keys that only a dynamic model has.
    Settings statistical_row(std::span<const Assignment> changes) const;

    /// Writes a plugin's defaults into `document`, for the report and the manifest.
    void spell_out(const Assignment& block) { assign(document, block); }
    /// Warns if cases, the sweep or a stage would replace what `--set` gave.
    void warn_if_overruled(const Assignment& change, Notes& notes) const;
};

/// The file over those that it `extends`, with `changes` applied.
Scenario load_scenario(const std::filesystem::path& file, std::span<const Assignment> changes = {},
                       const Location& wanted_by = {});

} // namespace cordon

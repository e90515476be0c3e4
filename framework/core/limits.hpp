// The host's limits on the size of input. The manual's page on limits lists them all.
#pragma once

#include "core/error.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <array>
#include <map>
#include <memory>
#include <string>

namespace cordon {

namespace limits {
inline constexpr SizeLimit scenario_mb{"CORDON_MAX_SCENARIO_MB", "MB", 16, 2'000};
/// Values in a scenario, with its aliases expanded.
inline constexpr SizeLimit values{"CORDON_MAX_VALUES", "values", 1'000'000, 1'000'000'000};
/// Keys of one map. Finding a key takes time in proportion to their number.
inline constexpr SizeLimit keys{"CORDON_MAX_KEYS", "keys", 10'000, 1'000'000'000};
/// Depth of lists and maps, of a path, and of brackets. yaml-cpp gives up at 500.
inline constexpr SizeLimit nesting{"CORDON_MAX_NESTING", "levels", 100, 400};
/// Scenarios that one scenario extends, or runs for their tables.
inline constexpr SizeLimit scenarios{"CORDON_MAX_SCENARIOS", "scenarios", 32, 400};
/// Depth of an expression's tree, through named definitions too. Each level takes some stack.
inline constexpr SizeLimit expression_depth{"CORDON_MAX_EXPRESSION_DEPTH", "operations in a row",
                                            2'000, 5'000};
/// Size of one table in memory.
inline constexpr SizeLimit table_mb{"CORDON_MAX_TABLE_MB", "MB", 1'024, 10'000'000};
/// Ratio of compression; real tables reach about 20. A file under 1 MB counts as 1 MB.
inline constexpr SizeLimit unpacking{"CORDON_MAX_UNPACKING", "times its packed size", 100,
                                     1'000'000};
inline constexpr SizeLimit columns{"CORDON_MAX_COLUMNS", "columns", 100'000, 100'000'000};
inline constexpr SizeLimit regions{"CORDON_MAX_REGIONS", "regions", 200'000, 1'000'000'000};
inline constexpr SizeLimit horizon{"CORDON_MAX_HORIZON", "days", 1'000'000, 1'000'000'000};
/// Rows of a study's grid.
inline constexpr SizeLimit rows{"CORDON_MAX_ROWS", "rows", 10'000'000'000, 1'000'000'000'000'000};
/// Rows from a table of cases, and rows that differ in more than numbers.
inline constexpr SizeLimit cases{"CORDON_MAX_CASES", "cases", 1'000'000, 1'000'000'000};
/// Paths that one block sets, sweeps, varies or draws.
inline constexpr SizeLimit varied{"CORDON_MAX_VARIED", "varied values", 1'000, 3'000};

inline constexpr std::array all{
    scenario_mb, values, keys,    nesting, scenarios, expression_depth, terms,
    groups,      states, horizon, rows,    cases,     varied,           table_mb,
    unpacking,   cells,  columns, regions, days};
} // namespace limits

/// The refusal "`what` over the limit of ...", where `what` is such as "the file is".
InputError over_limit(const SizeLimit& limit, Location where, const std::string& what,
                      const std::string& advice = {});

/// A limit in megabytes, as bytes.
inline std::size_t in_bytes(const SizeLimit& limit) { return limit.value() << 20U; }

/// The limits that the user has set for one job. Cheap to copy.
class Limits {
public:
    using Settings = std::map<std::string, std::string, std::less<>>;

    /// Every limit has its usual value.
    Limits() = default;
    /// Throws InputError for a CORDON_MAX_ name that is misspelt or out of range. Other names are
    /// kept, since a plugin may define limits of its own.
    explicit Limits(Settings settings);

    /// Those in force on this thread, for a thread that it starts.
    static Limits current();
    /// The extension through which plugins read the limits in force.
    static const cordon_limits* service();

private:
    std::shared_ptr<const Settings> settings_;
};

/// While it lives, `SizeLimit::value` answers from `limits` on this thread, in plugins too. The
/// threads of `Workers` take the limits of the thread that made the pool.
class LimitScope {
public:
    explicit LimitScope(Limits limits);
    ~LimitScope();
    LimitScope(const LimitScope&) = delete;
    LimitScope& operator=(const LimitScope&) = delete;

private:
    Limits limits_;
    const Limits* outer_;
};

} // namespace cordon

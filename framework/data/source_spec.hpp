// A source of data or of a table, as a scenario describes it.
#pragma once

#include "data/layout.hpp"
#include "data/place.hpp"
#include "document/node.hpp"
#include "table/read_options.hpp"

#include <cordon/sdk/error.hpp>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon::data {

/// Both ends are included. They are dates, or numbers for data whose days are numbered.
struct Period {
    double from = -infinity;
    double to = infinity;
    std::optional<bool> is_dated{}; ///< Not set if neither end is.
    Location where{};

    /// From a node such as `{from: 2020-03-01, to: 2020-06-30}`, which may be empty.
    static Period parse(const Node& node);

    bool holds(double day) const { return day >= from && day <= to; }
    /// Refuses a period in dates for data in numbered days, and the reverse.
    void check_against(bool data_is_dated) const;
};

/// From a list of names or codes. An item `{LABEL: CODE}` is written as its label.
std::vector<Region> parse_regions(const Node& node);

enum class Fill : std::uint8_t { missing, zero, interpolate, previous };
enum class NegativeRule : std::uint8_t { keep, zero, missing, refuse };
/// With `detect_only`, a row a week gets a warning in place of a refusal.
enum class WeeklyRule : std::uint8_t { ending, starting, keep, detect_only };
enum class CoversRule : std::uint8_t { since_previous, month, day };
enum class DuplicateRule : std::uint8_t { refuse, sum, last, count };

/// A key of a source, for validation, the schema and the manual.
struct SourceKey {
    enum class Use : std::uint8_t { any_table, data_only };

    std::string name;
    Use use;
    std::string help;
    std::vector<std::string> choices{};
};

std::span<const SourceKey> source_keys();

struct SourceSpec {
    /// Every key, as written. `file`, `scenario`, `table`, `set`, `columns`, `where`, `keep` and
    /// `corrections` are read from here, so that their errors can point at them.
    Node node;
    ReadOptions read{};
    const Layout* layout = nullptr; ///< Null to recognise it.
    std::string series{};
    std::string suffix{};
    std::string region{};
    /// The ISO code of the country that holds the file's regions; "world" if they are countries.
    std::string within{};
    std::string total{}; ///< The name of the one region that the file's regions are added into.
    Period period{};
    Fill empty = Fill::missing;
    Fill absent = Fill::missing;
    NegativeRule negative = NegativeRule::keep;
    std::optional<WeeklyRule> weekly{};
    std::optional<CoversRule> covers{};
    DuplicateRule duplicates = DuplicateRule::refuse;

    /// A file's name alone stands for `{file: NAME}`. `own_keys` are left for the caller to read.
    static SourceSpec parse(const Node& node, SourceKey::Use use,
                            std::span<const std::string> own_keys = {});

    /// The items under `key`, which may be absent.
    std::span<const Node> list(std::string_view key) const;
    std::span<const Node> map(std::string_view key) const;
};

} // namespace cordon::data

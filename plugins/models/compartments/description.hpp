// A model as its author wrote it, read and checked. Its expressions are still text.
#pragma once

#include "common/contact_matrix.hpp"
#include "models/compartments/budget.hpp"
#include "models/compartments/groups.hpp"
#include "models/compartments/series.hpp"

#include <cordon/sdk/layout.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cordon::compartments {

/// A number that studies may vary, or else an expression.
struct Entry {
    std::string path;
    std::optional<std::size_t> parameter{};
    std::string text{};
};

/// A parameter, an output, or a compartment's initial value.
struct Definition {
    std::string name;
    std::string path;
    std::vector<Entry> entries; ///< One for all groups, or one for each.

    const Entry& in(std::size_t group) const { return entries[entries.size() > 1 ? group : 0]; }
};

struct Compartment : Definition {
    std::size_t stages = 1;
    bool names_staged_flows = false; ///< Or else all flows to other compartments are staged.
    std::size_t first_row = 0;
    std::uint32_t roles = 0; ///< `counts_susceptible` and `counts_infected`.
    /// Or else an amount, such as a cost. Nothing unless its author says.
    std::optional<bool> holds_people{};

    std::size_t row(std::size_t group, std::size_t stage) const {
        return first_row + group * stages + stage;
    }
};

/// One flow, in one group.
struct Flow {
    struct End {
        std::size_t compartment;
        std::size_t group;

        bool operator==(const End&) const = default;
    };

    std::optional<End> from; ///< Nothing for births.
    std::optional<End> to;   ///< Nothing for exits.
    Entry amount;
    /// Whether it passes through the stages of its source, and leaves only from the last.
    bool staged = false;

    /// The group whose values the expression reads.
    std::size_t group() const { return from ? from->group : to.value_or(End{}).group; }
    bool changes_compartment() const { return from && to && from->compartment != to->compartment; }
};

/// What a name stands for: an item of one of the Description's lists.
struct Symbol {
    enum class Kind : std::uint8_t { parameter, output, compartment, series, control, contacts };

    Kind kind;
    std::size_t index;
    std::string path;
};

struct Description {
    /// Adds the numbers among the settings to the layout's parameters.
    Description(const Setup& setup, Layout& layout);

    /// Refuses an unknown name at `path`.
    std::size_t compartment(const std::string& name, const std::string& path) const;
    /// Those of the flow's source.
    std::size_t stages_of(const Flow& flow) const {
        return flow.from ? compartments[flow.from->compartment].stages : 1;
    }
    /// As "S -> I", or "S.old -> I.old" with its groups. A move between groups always names them.
    std::string arrow(const Flow& flow, bool with_groups) const;

    Groups groups;
    bool daily;
    std::vector<Definition> parameters;
    std::vector<Definition> outputs;
    std::vector<Compartment> compartments;
    std::vector<Series> series;
    std::vector<Variable> controls;
    std::vector<ContactMatrix> contacts;
    std::vector<Flow> flows;
    std::map<std::string, Symbol> symbols;
    std::size_t state_count = 0;
    std::optional<std::size_t> population; ///< A row of the parameters.

private:
    void declare(const Value& item, Symbol::Kind kind, std::size_t index);
};

/// What figures call `name`, by the setting `titles`.
std::string title_of(const Setup& setup, const std::string& name, const std::string& fallback = {});
/// The setting `flows`, with a flow for each group that it concerns.
std::vector<Flow> read_flows(const Value& setting, const Description& model, Budget& budget);
/// A test for the flows that a text such as "V -> S" names.
std::function<bool(const Flow&)> flows_named(const Value& arrow, const Description& model);
/// Of one item of the setting `stages`. It is whole, but may be too large for an integer.
double stage_count(const Value& item);
/// Applies one item of the setting `stages` to its compartment and its flows.
void read_stages(const Value& item, Description& model);
/// Fills in what each compartment holds.
void read_roles(const Setup& setup, Description& model);
/// One item of the setting `controls`.
Variable read_control(const Value& item);

} // namespace cordon::compartments

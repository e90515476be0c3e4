// A model as its author wrote it, read and checked. Its expressions are still text.
#pragma once

#include "models/compartments/budget.hpp"
#include "models/compartments/dimensions.hpp"
#include "models/compartments/mixing.hpp"
#include "models/compartments/series.hpp"

#include <cordon/sdk/layout.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cordon::compartments {

/// Numbers that studies may vary, or an expression, or an entry for each label of one dimension.
struct Entry {
    std::string path;
    std::optional<std::size_t> parameter{}; ///< The first of its rows.
    std::string text{};
    Axes shape = 0; ///< Of the numbers, or the dimension of the parts.
    std::vector<Entry> parts{};
    std::vector<std::size_t> part_of{}; ///< For each label.

    /// The entry that gives one cell its value.
    const Entry& in(const Slice& cell) const {
        return parts.empty() ? *this : parts[part_of[cell.labels[first_of(shape)]]].in(cell);
    }
};

/// A parameter, an output, or a compartment's initial value.
struct Definition {
    std::string name;
    Entry entry;
};

/// Each of its stages is an array over all the dimensions.
struct Compartment : Definition {
    std::size_t stages = 1;
    bool names_staged_flows = false; ///< Or else all flows to other compartments are staged.
    std::size_t first_row = 0;
    std::size_t cells = 1;
    std::uint32_t roles = 0; ///< `counts_susceptible` and `counts_infected`.
    /// Or else an amount, such as a cost. Nothing unless its author says.
    std::optional<bool> holds_people{};

    std::size_t row(std::size_t stage, std::size_t cell = 0) const {
        return first_row + stage * cells + cell;
    }
    bool has_row(std::size_t index) const { return index >= first_row && index < row(stages); }
};

/// A compartment, or a part of it.
struct End {
    std::size_t compartment;
    Slice at{};

    bool operator==(const End&) const = default;
};

/// One flow, which runs in each cell of its source. People keep the labels that `to` does not fix.
struct Flow {
    std::optional<End> from; ///< Nothing for births.
    std::optional<End> to;   ///< Nothing for exits. It fixes every dimension that `from` does.
    Axes next = 0;           ///< The dimensions in which they move on to the next label.
    Entry amount{};
    /// Whether it passes through the stages of its source, and leaves only from the last.
    bool staged = false;

    /// The labels whose values the expression reads.
    Slice where() const { return from ? from->at : to.value_or(End{}).at; }
    bool changes_compartment() const { return from && to && from->compartment != to->compartment; }
    bool only_relabels() const { return from && to && from->compartment == to->compartment; }
    /// Whether nobody moves from some cells, as from the last label in `S -> S.next`.
    bool skips_cells() const {
        return next != 0 || (from && to && only_relabels() && from->at.meets(to->at));
    }
};

/// A change of the states at an instant.
struct Event {
    std::string name;
    std::optional<Entry> day{};
    std::optional<Entry> every{};
    std::optional<Entry> when{};
    std::vector<Flow> flows{};
    std::vector<std::pair<End, Entry>> settings{};
};

/// A control, or one for each cell of `shape`.
struct ControlArray {
    Variable variable;
    Axes shape = 0;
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
    /// The same for a name with labels, as "S.old". See `Dimensions::read_labels` for `next`.
    End end(const std::string& text, const std::string& path, Axes* next = nullptr) const;
    /// Those of the flow's source.
    std::size_t stages_of(const Flow& flow) const {
        return flow.from ? compartments[flow.from->compartment].stages : 1;
    }
    /// The dimensions along which the flow runs once for each label.
    Axes shape_of(const Flow& flow) const { return dimensions.all() & ~flow.where().axes; }
    /// The cell that people reach from `cell`. Nothing if the flow moves nobody there.
    std::optional<Slice> target(const Flow& flow, const Slice& cell) const;
    /// As "S -> I". A move within a compartment names its labels.
    std::string arrow(const Flow& flow) const;
    /// As "S.old -> I.old".
    std::string arrow(const Flow& flow, const Slice& cell) const;

    Dimensions dimensions;
    bool daily;
    std::vector<Definition> parameters;
    std::vector<Definition> outputs;
    std::vector<Compartment> compartments;
    std::vector<Series> series;
    std::vector<ControlArray> controls;
    std::vector<Mixing> contacts;
    std::vector<Flow> flows;
    std::vector<Event> events;
    std::map<std::string, Symbol> symbols;
    std::size_t state_count = 0;
    std::optional<std::size_t> population; ///< A row of the parameters.
    Budget budget;

private:
    void declare(const Value& item, Symbol::Kind kind, std::size_t index);
};

/// What figures call `name`, by the setting `titles`.
std::string title_of(const Setup& setup, const std::string& name, const std::string& fallback = {});
/// One item of `parameters`, `initial` or `outputs`.
Definition read_definition(const Setup& setup, Layout& layout, const Value& item, Symbol::Kind kind,
                           Description& model);
/// The setting `flows`, of the model or of an event.
std::vector<Flow> read_flows(const Value& setting, Description& model);
/// Marks the flows out of `compartment` that a text such as "V -> S" names. False if there are
/// none.
bool stage_named_flows(const Value& arrow, std::size_t compartment, Description& model);
/// Of one item of the setting `stages`. It is whole, but may be too large for an integer.
double stage_count(const Value& item);
/// Applies one item of the setting `stages` to its compartment and its flows.
void read_stages(const Value& item, Description& model);
/// Fills in what each compartment holds.
void read_roles(const Setup& setup, Description& model);
/// One item of the setting `controls`.
ControlArray read_control(const Value& item, const Dimensions& dimensions);
/// One item of the setting `events`.
Event read_event(const Setup& setup, Layout& layout, const Value& item, Description& model);

} // namespace cordon::compartments

// A model's expressions as terms of one program. Each name is translated when it is first needed,
// so the order in which they are written does not matter.
#pragma once

#include "models/compartments/description.hpp"
#include "models/compartments/rewriter.hpp"
#include "models/compartments/solved.hpp"
#include "models/compartments/terms.hpp"
#include "models/compartments/transitions.hpp"

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

namespace cordon::compartments {

enum class Moment : std::uint8_t {
    run,
    start,  ///< Day 0, where a compartment stands for its initial value and no measure acts.
    instant ///< That of an event.
};

/// What stands as a symbol, in an expression that is read in order to be taken apart.
enum class Symbols : std::uint8_t {
    none,
    counts,     ///< The flows that `inflow` and `outflow` add up.
    allotments, ///< The calls of `allot` that are still being worked out.
    matrices,   ///< Inside spectral_radius.
    column      ///< No symbols, but a matrix stands for one of its columns.
};

/// Where an expression is read.
struct EvaluationPoint {
    Moment moment = Moment::run;
    Slice at{};      ///< An array stands for its part with these labels.
    Axes domain = 0; ///< In a flow's own text, the dimensions that its arrow fixes.
    Symbols symbols = Symbols::none;
    std::size_t index = 0; ///< Of the allotment or the column.
    /// In the flow of an event, whose other flows `inflow` and `outflow` then add up.
    std::optional<std::size_t> event{};

    auto operator<=>(const EvaluationPoint&) const = default;
};

/// A term, and what it depends on.
struct Reading {
    Term term = 0;
    Axes shape = 0;       ///< As it is written. The term itself may span less.
    bool changes = false; ///< During a run.
    bool counts = false;  ///< Through `inflow` or `outflow`.
    Axes removed = 0;     ///< The dimensions that a label or a sum has taken out.
    Axes matrices = 0;    ///< The dimensions of the matrices that stand in it bare.

    /// Takes on what a part of it depends on, and returns that part's term.
    Term absorb(const Reading& part);
};

class Equations {
public:
    /// Adds the controls and scenario's values that are read, and rows of memory, to the layout.
    Equations(const Setup& setup, const Description& model, Terms& terms, Layout& layout);

    /// Those of every flow. They come first: what is read afterwards drives no flow.
    std::vector<Transition> transitions();
    /// The expression of one of the model's flows, or of an event's.
    Term amount(std::size_t flow, Moment moment, std::optional<std::size_t> event = {});
    /// The same with symbols for the flows that it counts, if there are any.
    std::optional<Term> counting(std::size_t flow, std::optional<std::size_t> event = {});
    Term initial_value(const Compartment& compartment);
    /// A parameter or an output; of a compartment, the initial value.
    Reading value(const Entry& entry, EvaluationPoint place);
    /// The same, but never from memory, and at any moment.
    Reading compute(const Entry& entry, const EvaluationPoint& place);
    /// The row of memory that gets the value of `term` at the start of each run.
    std::size_t store(Term term);
    /// Call once every expression has been read.
    void finish() { rewriter_.finish(); }

    bool is_read(const std::string& name) const { return read_.contains(name); }
    /// Whether a flow needs the compartment's size.
    bool drives_flows(const std::string& compartment) const {
        return drivers_.contains(compartment);
    }
    /// Whether `inflow`, or else `outflow`, is taken of it: in an event's flows, or outside any.
    bool is_counted(std::size_t compartment, bool inward, std::optional<std::size_t> event) const {
        return counted_.contains({compartment, inward, event});
    }
    /// The expression of each flow, in people a day.
    const std::vector<Term>& amounts() const { return amounts_; }
    const std::vector<std::optional<Term>>& countings() const { return countings_; }
    Rewriter& rewriter() { return rewriter_; }
    const Rewriter& rewriter() const { return rewriter_; }
    Transport& transport() { return transport_; }
    /// Each needs only those before it.
    const std::vector<Solved>& solved() const { return solved_; }
    std::size_t solved_rows() const { return solved_rows_; }
    /// The allotments whose queues are held in memory.
    const std::vector<Queue>& queues() const { return queues_; }
    /// The row of memory that must be 1 in a stochastic run, if anything reads it.
    std::optional<std::size_t> chance_row() const { return chance_row_; }
    /// Terms that stay the same for a whole run, with their first rows of memory.
    const std::map<Term, std::size_t>& stored() const { return stored_; }

private:
    using Arguments = std::vector<std::string>;

    /// The expression that a name or a call stands in.
    struct Site {
        const std::string& path;
        EvaluationPoint place;

        /// For an argument that is read for all the labels of `axes`.
        Site across(Axes axes) const {
            Site site = *this;
            site.place.at = place.at.without(axes);
            site.place.domain &= ~axes;
            return site;
        }
    };

    Reading evaluate(const std::string& text, const Site& site);
    [[noreturn]] void refuse_cycle(const std::string& path) const;
    Reading once_a_run(const EvaluationPoint& place,
                       const std::function<Reading(const EvaluationPoint&)>& read);
    Reading picked(Reading whole, const Slice& at);
    std::optional<Reading> name(const std::string& word, const Site& site);
    std::optional<Reading> borrow(const std::string& word, const Site& site);
    Reading symbol(const std::string& word, const Symbol& meaning, const Site& site);
    Term control(const ControlArray& control);
    Term series(const Series& series, bool at_start);
    const std::vector<Flow>& flows_of(std::optional<std::size_t> event) const;
    Reading flow_reading(std::size_t flow, EvaluationPoint place);
    Term add_solved(Solved solved, Axes shape, std::vector<Term> sources, bool changes);

    // functions.cpp
    std::optional<Reading> call(const std::string& function, const Arguments& arguments,
                                const Site& site);
    Term mix(std::size_t matrix, Term term);
    Reading total(const std::string& text, Axes along, const Site& site);
    Reading traffic(bool inward, const std::string& word, const Site& site);

    // radius_terms.cpp
    Reading bare_matrix(const std::string& word, std::size_t matrix, const Site& site);
    Reading radius(const std::string& text, const Site& site);
    std::optional<Term> act(Term symbolic, Term vector, Axes along);
    Term act_by_columns(const std::string& text, Site site, Term vector, Axes along);
    void refuse_changing_radius(Term term) const;

    // allot_terms.cpp
    friend class AllotmentWriter;
    Reading allot(const Arguments& arguments, const Site& site);
    Term with_own_share(Term product);

    /// A call of `allot`. If its pool is a sum of compartments, each has its share of the term.
    struct Allotted {
        std::size_t index;
        std::optional<Term> term{}; ///< Nothing while it is being worked out.
        std::map<Term, Term> shares{};
    };

    Setup setup_;
    const Description& model_;
    const Dimensions& dimensions_;
    Terms& terms_;
    Layout& layout_;
    Rewriter rewriter_;
    Transport transport_;
    Budget budget_;
    std::vector<std::string> names_; ///< To suggest in place of a wrong one.
    std::map<std::tuple<std::string, std::string, EvaluationPoint>, std::optional<Reading>> known_;
    std::vector<std::string> open_paths_;
    std::set<std::string> read_;
    std::set<std::string> read_in_run_; ///< And not only on day 0.
    std::set<std::string> drivers_;
    std::set<std::tuple<std::size_t, bool, std::optional<std::size_t>>> counted_;
    std::map<std::string, std::size_t> control_rows_;
    std::map<Term, std::size_t> stored_;
    std::vector<Solved> solved_;
    std::size_t solved_rows_ = 0;
    std::vector<Queue> queues_;
    std::optional<std::size_t> chance_row_;
    std::map<std::pair<Term, bool>, Term> radii_; ///< By the matrix, and whether it is of day 0.
    std::map<std::tuple<Term, Term, Term, Axes, Moment>, Allotted> allotted_;
    std::vector<Term> amounts_;
    std::vector<std::optional<Term>> countings_;
};

} // namespace cordon::compartments

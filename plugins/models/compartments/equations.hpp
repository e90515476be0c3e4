// A model's expressions as terms of one program. Each name is translated when it is first needed,
// so the order in which they are written does not matter.
#pragma once

#include "models/compartments/description.hpp"
#include "models/compartments/radii.hpp"
#include "models/compartments/rewriter.hpp"
#include "models/compartments/terms.hpp"
#include "models/compartments/transitions.hpp"

#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

namespace cordon::compartments {

/// Where an expression is read.
struct EvaluationPoint {
    std::size_t group = 0;
    /// On day 0, where a compartment stands for its initial value and no measure acts.
    bool at_start = false;
    /// Inside spectral_radius, the group of the contacts.
    std::optional<std::size_t> contact{};
    /// Whether `inflow` and `outflow` give a symbol for each flow, whose row is its index.
    bool counting = false;

    auto operator<=>(const EvaluationPoint&) const = default;
};

/// A term, and what it depends on.
struct Reading {
    Term term = 0;
    bool by_group = false;
    bool changes = false;    ///< During a run.
    bool by_contact = false; ///< On an entry of a contact matrix.
    bool counts = false;     ///< Through `inflow` or `outflow`.
};

class Equations {
public:
    /// Adds the controls and scenario's values that are read, and rows of memory, to the layout.
    Equations(const Setup& setup, const Description& model, Terms& terms, Layout& layout);

    /// Those of every flow. They come first: what is read afterwards drives no flow.
    std::vector<Transition> transitions();
    Term initial_value(const Compartment& compartment, std::size_t group);
    /// A parameter or an output; of a compartment, the initial value.
    Reading value(const Definition& definition, EvaluationPoint place);
    /// The sum of a compartment's stages.
    Term size(const Compartment& compartment, std::size_t group);
    /// Call once every expression has been read.
    void finish() { rewriter_.finish(); }

    bool is_read(const std::string& name) const { return read_.contains(name); }
    /// Whether a flow needs the compartment's size.
    bool drives_flows(const std::string& compartment) const {
        return drivers_.contains(compartment);
    }
    /// The expression of each flow, in people a day.
    const std::vector<Term>& amounts() const { return amounts_; }
    /// The same with symbols for the flows that it counts, if there are any.
    std::optional<Term> counting(std::size_t flow) const { return countings_[flow]; }
    const Rewriter& rewriter() const { return rewriter_; }
    /// Each needs only those before it.
    const std::vector<Radius>& radii() const { return radii_; }
    /// Terms that stay the same for a whole run, with their rows of memory.
    const std::map<Term, std::size_t>& stored() const { return stored_; }

private:
    using Arguments = std::vector<std::string>;

    /// The expression that a name or a call stands in.
    struct Site {
        const std::string& path;
        EvaluationPoint place;

        Site in(std::size_t group) const {
            return {path, {group, place.at_start, {}, place.counting}};
        }
    };

    Reading evaluate(const std::string& text, const Site& site);
    [[noreturn]] void refuse_cycle(const std::string& path) const;
    std::optional<Reading> name(const std::string& word, const Site& site);
    std::optional<Reading> borrow(const std::string& word, const Site& site);
    Reading symbol(const std::string& word, const Symbol& meaning, const Site& site);
    Term control(const Variable& variable);
    Term series(const Series& series, bool at_start);
    Term amount(std::size_t flow, bool at_start);
    std::vector<Transition> split(std::size_t flow);
    void refuse_changing_radius(Term term) const;

    // functions.cpp
    std::optional<Reading> call(const std::string& function, const Arguments& arguments,
                                const Site& site);
    Reading over_groups(const ContactMatrix* weights, const std::string& text, const Site& site);
    Reading radius(const std::string& text, const Site& site);
    Reading traffic(bool inward, const std::string& word, const Site& site);

    Setup setup_;
    const Description& model_;
    Terms& terms_;
    Layout& layout_;
    Rewriter rewriter_;
    Budget budget_;
    std::vector<std::string> names_;    ///< To suggest in place of a wrong one.
    std::map<std::size_t, Term> sizes_; ///< By the row of the first stage.
    std::map<std::tuple<std::string, std::string, EvaluationPoint>, std::optional<Reading>> known_;
    std::vector<std::string> open_paths_;
    std::set<std::string> read_;
    std::set<std::string> read_in_run_; ///< And not only on day 0.
    std::set<std::string> drivers_;
    std::map<Term, std::size_t> stored_;
    std::vector<Radius> radii_;
    std::map<std::string, Reading> known_radii_; ///< By the text of the matrix.
    std::vector<Term> amounts_;
    std::vector<std::optional<Term>> countings_;
};

} // namespace cordon::compartments

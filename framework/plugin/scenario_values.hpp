// The numbers of a scenario by path, some of which are written as expressions of others.
#pragma once

#include "document/node.hpp"
#include "expression/graph.hpp"
#include "expression/syntax.hpp"

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace cordon {

/// Whether a value where a number belongs is meant as an expression. A mistyped date or range, such
/// as 2020-3-17 or 2-3, is not, although it could be computed.
bool is_formula(const Node& value, bool is_day = false);

/// A *formula* is a value that is written as an expression. Its names are paths. A bare name is one
/// of `parameters`, a setting beside the formula, or a parameter of the model. One thread at a time
/// may use this class. All throws InputError.
class ScenarioValues {
public:
    struct Formula {
        Expression expression;
        std::map<std::string, std::string> paths{}; ///< That of each name in it.
        std::optional<double> value{};              ///< Empty while it is being computed.
        bool is_asked = false; ///< Through `evaluate`, and not only by another formula.
    };
    /// Starts the name of a parameter that a plugin has borrowed.
    static constexpr char borrowed_mark = '=';

    explicit ScenarioValues(const Calendar& calendar) : calendar_(calendar) {}

    /// Makes the values in `block`, which must outlive this, known under `path`.
    void add_block(std::string path, const Node& block);
    /// For a number that is not written out, such as one from a table.
    void add_number(const std::string& path, double value) { numbers_.emplace(path, value); }

    /// The value of `text`, which stands at `path`, when all others are as the scenario has them.
    double evaluate(const std::string& path, const Node& text, bool is_day = false);
    /// The name of the parameter through which the block `owner` reads `name`, and its value.
    std::optional<std::pair<std::string, double>>
    borrow(const std::string& owner, const std::string& name, const Location& where);

    /// Refuses a formula that is a date where no day is wanted, and one that only hands on what a
    /// day may not be, such as 17/03.
    void check_kind(const std::string& path, bool is_day);

    const std::map<std::string, Formula>& formulas() const { return formulas_; }
    /// The paths on which the formula at `path` depends, through other formulas too.
    std::set<std::string> sources(const std::string& path) const;
    /// The model's value that shares the bare name of a scenario's parameter and does not just
    /// repeat it. Empty if there is none.
    std::string rival_of(const std::string& name);

    /// The row of a path in a point, unless it is the same in every run or is a formula.
    using RowOf = std::function<std::optional<std::size_t>(const std::string& path)>;
    /// The terms of formulas that have been evaluated, in a graph whose bank 0 is a point.
    std::vector<Term> compile(Graph& graph, std::span<const std::string> paths,
                              const RowOf& row_of) const;

private:
    const Node* written(const std::string& path);
    bool has(const std::string& path);
    bool repeats(const std::string& path, const std::string& name);
    std::string resolve(const std::string& path, const Expression& expression, const Syntax& name);
    bool is_date(const Formula& formula, const Syntax& part, std::size_t& budget);
    double value_of(const std::string& path);
    double compute(const std::string& path, const Node& text);
    [[noreturn]] void refuse_name(const std::string& path, const Node& text,
                                  const Expression& expression, const Syntax& name);

    Calendar calendar_;
    std::vector<std::pair<std::string, const Node*>> blocks_;
    std::size_t listed_blocks_ =
        0; ///< How many of them are in `written_`, which is made on demand.
    std::map<std::string, const Node*> written_;
    std::map<std::string, double> numbers_;
    std::map<std::string, Formula> formulas_;
    std::vector<std::string> open_;  ///< The formulas that are being computed, outermost first.
    std::vector<std::string> order_; ///< Each formula comes after those that it reads.
    std::size_t depth_ = 0;
};

/// Calls `visit(path, value)` for everything in `node` that is neither a list nor a map.
template <class Tree, class Visit>
void for_each_value(Tree& node, const std::string& path, const Visit& visit) {
    if (!node.is_list() && !node.is_map()) {
        visit(path, node);
    }
    for (std::size_t index = 0; index < node.items.size(); ++index) {
        Tree& item = node.items[index];
        for_each_value(item, path + '.' + (node.is_map() ? item.key : std::to_string(index)),
                       visit);
    }
}

} // namespace cordon

#include "plugin/scenario_values.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "expression/translate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

/// Whether `word` is three whole numbers with the sizes of a year, a month and a day, in any order.
bool has_shape_of_date(std::string_view word, char separator) {
    std::string sizes;
    for (const std::string_view part : split(word, separator)) {
        const bool is_whole =
            !part.empty() && part.find_first_not_of(decimal_digits) == std::string_view::npos;
        sizes += !is_whole ? '?' : part.size() == 4 ? 'y' : part.size() <= 2 ? 'd' : '?';
    }
    return sizes == "ydd" || sizes == "ddy" || (sizes == "ddd" && word.size() == 8);
}

/// Whether the text holds something like 2020-3-17 or 17/03/2020, which would be taken for a sum.
bool holds_mistyped_date(std::string_view text) {
    for (std::size_t start = text.find_first_of(decimal_digits); start != std::string_view::npos;) {
        const std::size_t end =
            std::min(text.find_first_not_of("0123456789-/", start), text.size());
        std::string_view word = text.substr(start, end - start);
        word = word.substr(0, word.find_last_of(decimal_digits) + 1);
        const bool is_in_name = start > 0 && is_plain_name(text.substr(start - 1, 1));
        if (!is_in_name && !parse_iso_date(word) &&
            (has_shape_of_date(word, '-') || has_shape_of_date(word, '/'))) {
            return true;
        }
        start = text.find_first_of(decimal_digits, end);
    }
    return false;
}

std::string last_part(const std::string& path) { return path.substr(path.rfind('.') + 1); }

} // namespace

bool is_formula(const Node& value, bool is_day) {
    const std::string_view text = trim(value.text);
    const auto has_only = [&](std::string_view signs) {
        return text.find_first_not_of(signs) == std::string_view::npos;
    };
    if (!value.is_scalar() || parse_number(text) || parse_iso_date(text) || text == "true" ||
        text == "false" || has_only("0123456789.,%-/") || has_only("0123456789.,% ")) {
        return false;
    }
    if ((is_day && has_only("0123456789/ ")) || holds_mistyped_date(text)) {
        return false;
    }
    // A number with a unit, such as "3 weeks", is best refused as a number.
    return is_plain_name(text) || text.find_first_of("+-*/^(<>=`") != std::string_view::npos;
}

void ScenarioValues::add_block(std::string path, const Node& block) {
    blocks_.emplace_back(std::move(path), &block);
}

const Node* ScenarioValues::written(const std::string& path) {
    for (; listed_blocks_ < blocks_.size(); ++listed_blocks_) {
        const auto& [start, block] = blocks_[listed_blocks_];
        for_each_value(*block, start, [&](const std::string& inner, const Node& value) {
            if (value.is_scalar() && inner != start + ".plugin") {
                written_.emplace(inner, &value);
            }
        });
    }
    const auto found = written_.find(path);
    return found != written_.end() ? found->second : nullptr;
}

bool ScenarioValues::has(const std::string& path) {
    return written(path) != nullptr || numbers_.contains(path);
}

/// Whether the value at `path` is just the scenario's parameter `name`.
bool ScenarioValues::repeats(const std::string& path, const std::string& name) {
    const Node* const node = written(path);
    return node != nullptr &&
           (trim(node->text) == name || trim(node->text) == "parameters." + name);
}

std::string ScenarioValues::rival_of(const std::string& name) {
    for (const char* start : {"model.", "model.parameters."}) {
        if (has(start + name) && !repeats(start + name, name)) {
            return start + name;
        }
    }
    return {};
}

/// The path that `name` stands for in the formula at `path`. Empty if there is none.
std::string ScenarioValues::resolve(const std::string& path, const Expression& expression,
                                    const Syntax& name) {
    if (has(name.name)) {
        return name.name;
    }
    std::string own = "parameters." + name.name;
    const bool is_own = own != path && has(own);
    if (is_own && path.starts_with("parameters.")) {
        return own;
    }
    std::vector<std::string> others{"model." + name.name, "model.parameters." + name.name};
    for (const auto& [start, block] : blocks_) {
        if (path.starts_with(start + '.') && start != "model" && start != "parameters") {
            others.push_back(start + '.' + name.name);
        }
    }
    std::vector<std::string> found(is_own ? 1 : 0, own);
    std::ranges::copy_if(others, std::back_inserter(found), [&](const std::string& other) {
        return other != path && has(other) && !(is_own && repeats(other, name.name));
    });
    if (found.size() > 1) {
        expression.refuse(
            name, fmt::format("{} may be {} or {}", in_quotes(name.name), found[0], found[1]),
            "Write the whole path of the one that you mean.");
    }
    return found.empty() ? "" : found.front();
}

void ScenarioValues::refuse_name(const std::string& path, const Node& text,
                                 const Expression& expression, const Syntax& name) {
    std::vector<std::string> known;
    for (const auto& [other, node] : written_) {
        if (other != path && (parse_number(node->text) || other.starts_with("parameters."))) {
            known.push_back(other);
        }
    }
    const auto alike = std::ranges::find_if(known, [&](const std::string& other) {
        return equal_ignoring_case(last_part(other), name.name) && !other.starts_with("model.");
    });
    std::vector<std::string> names;
    for (const std::string& other : known) {
        if (name.name.find('.') != std::string::npos) {
            names.push_back(other);
        } else if (other.starts_with("parameters.")) {
            names.push_back(other.substr(other.find('.') + 1));
        }
    }
    std::string remedy = alike != known.end() ? "Did you mean " + in_quotes(*alike) + '?'
                         : names.empty()      ? ""
                                              : suggest(name.name, names);
    remedy += remedy.empty() ? "" : "\n";
    if (&name == &expression.root()) {
        const std::string key = text.key.empty() ? last_part(path) : text.key;
        text.refuse(
            fmt::format("{} must be a number, not {}", in_quotes(key), in_quotes(text.text)),
            remedy + "Write it like 0.5, 1e-3, 1/15 or 45%, or give that name a number "
                     "under the scenario's \"parameters\".");
    }
    expression.refuse(name, "the scenario has no number named " + in_quotes(name.name),
                      remedy + "This value is fixed before a run starts. It may name the "
                               "scenario's \"parameters\" and other settings, but no state, "
                               "metric or time.");
}

double ScenarioValues::value_of(const std::string& path) {
    const Node* const node = written(path);
    if (node != nullptr && is_formula(*node)) {
        return compute(path, *node);
    }
    if (node == nullptr) {
        return numbers_.at(path);
    }
    return numbers_[path] = evaluate(path, *node, parse_iso_date(trim(node->text)).has_value());
}

double ScenarioValues::compute(const std::string& path, const Node& text) {
    if (const auto known = formulas_.find(path); known != formulas_.end()) {
        if (!known->second.value) {
            std::vector<std::string> cycle(std::ranges::find(open_, path), open_.end());
            cycle.push_back(path);
            text.refuse("a value depends on itself: " + join(cycle, " needs "),
                        "Give one of them a number.");
        }
        return *known->second.value;
    }
    Formula& formula = formulas_.emplace(path, Formula{{text.text, text.where}}).first->second;
    const Expression& expression = formula.expression;
    // Going from one formula into the next takes as much stack as four levels of an expression.
    const std::size_t cost = expression.root().depth + 4;
    depth_ += cost;
    if (depth_ > limits::expression_depth.value()) {
        throw over_limit(limits::expression_depth, text.where, "this chain of expressions is");
    }
    open_.push_back(path);
    Graph graph;
    Vocabulary vocabulary{.calendar = calendar_};
    vocabulary.name = [&](const Expression&, const Syntax& name) -> std::optional<Term> {
        const std::string source = resolve(path, expression, name);
        if (source.empty() && name.name != "pi") {
            refuse_name(path, text, expression, name);
        }
        return source.empty()
                   ? std::nullopt
                   : std::optional(graph.constant(value_of(formula.paths[name.name] = source)));
    };
    formula.value = graph.constant_value(translate(graph, expression, vocabulary));
    open_.pop_back();
    order_.push_back(path);
    depth_ -= cost;
    if (!std::isfinite(*formula.value)) {
        std::vector<std::string> values;
        values.reserve(formula.paths.size());
        for (const auto& [name, source] : formula.paths) {
            values.push_back(name + " = " + format_number(value_of(source)));
        }
        text.refuse("this is not a finite number" + (values.empty() ? "" : " with " + join(values)),
                    "Look for a division by zero, or a root or logarithm of a negative number.");
    }
    return *formula.value;
}

double ScenarioValues::evaluate(const std::string& path, const Node& text, bool is_day) {
    if (!is_formula(text, is_day)) {
        if (holds_mistyped_date(text.text)) {
            text.refuse(
                in_quotes(text.text) + " seems to hold a date in another form",
                "Write a date as 2020-03-17. If it is arithmetic, put spaces around its signs.");
        }
        return is_day ? text.as_day(calendar_) : text.as_number();
    }
    const double value = compute(path, text);
    formulas_.at(path).is_asked = true;
    return value;
}

std::optional<std::pair<std::string, double>>
ScenarioValues::borrow(const std::string& owner, const std::string& name, const Location& where) {
    const std::string source = has(name) ? name : "parameters." + name;
    if (!has(source)) {
        return std::nullopt;
    }
    const std::string parameter = borrowed_mark + source;
    return std::pair(parameter,
                     evaluate(owner + '.' + parameter, Node::scalar('`' + source + '`', where)));
}

/// Whether a part of a formula is a date, or a date and some days.
bool ScenarioValues::is_date(const Formula& formula, const Syntax& part, std::size_t& budget) {
    if (budget == 0) {
        return false;
    }
    --budget;
    if (part.kind == Syntax::Kind::name && formula.paths.contains(part.name)) {
        const std::string& source = formula.paths.at(part.name);
        const auto inner = formulas_.find(source);
        return inner != formulas_.end()
                   ? is_date(inner->second, inner->second.expression.root(), budget)
                   : written(source) != nullptr && parse_iso_date(trim(written(source)->text));
    }
    if (part.is_call("+")) {
        return is_date(formula, part.arguments[0], budget) ||
               is_date(formula, part.arguments[1], budget);
    }
    // A name that is taken from a date may be a day, which leaves a length.
    if (part.is_call("-") && part.arguments.size() == 2) {
        return part.arguments[1].kind == Syntax::Kind::number &&
               is_date(formula, part.arguments[0], budget);
    }
    return part.kind == Syntax::Kind::date;
}

void ScenarioValues::check_kind(const std::string& path, bool is_day) {
    const Formula* formula = &formulas_.at(path);
    // Formulas that each name the last one twice would otherwise take exponential time.
    std::size_t budget = 1000;
    if (!is_day && is_date(*formula, formula->expression.root(), budget)) {
        formula->expression.refuse(formula->expression.root(),
                                   "this is a date, but " + path + " is not a day",
                                   "For the days between two dates, subtract the earlier one.");
    }
    while (is_day && formula != nullptr && formula->expression.root().kind == Syntax::Kind::name &&
           !formula->paths.empty()) {
        const std::string& source = formula->paths.begin()->second;
        const auto inner = formulas_.find(source);
        formula = inner != formulas_.end() ? &inner->second : nullptr;
        if (formula == nullptr && written(source) != nullptr) {
            written(source)->as_day(calendar_);
        }
    }
}

std::set<std::string> ScenarioValues::sources(const std::string& path) const {
    std::set<std::string> all;
    for (std::vector<std::string> pending{path}; !pending.empty();) {
        const auto formula = formulas_.find(pending.back());
        pending.pop_back();
        if (formula == formulas_.end()) {
            continue;
        }
        for (const auto& [name, source] : formula->second.paths) {
            if (all.insert(source).second) {
                pending.push_back(source);
            }
        }
    }
    return all;
}

std::vector<Term> ScenarioValues::compile(Graph& graph, std::span<const std::string> paths,
                                          const RowOf& row_of) const {
    std::map<std::string, Term> terms;
    for (const std::string& path : order_) {
        const Formula& formula = formulas_.at(path);
        Vocabulary vocabulary{.calendar = calendar_};
        vocabulary.name = [&](const Expression&, const Syntax& name) -> std::optional<Term> {
            const auto source = formula.paths.find(name.name);
            if (source == formula.paths.end()) {
                return std::nullopt;
            }
            if (const auto term = terms.find(source->second); term != terms.end()) {
                return term->second;
            }
            const std::optional<std::size_t> row = row_of(source->second);
            return row ? graph.input(0, *row) : graph.constant(numbers_.at(source->second));
        };
        terms[path] = translate(graph, formula.expression, vocabulary);
    }
    std::vector<Term> wanted(paths.size());
    std::ranges::transform(paths, wanted.begin(),
                           [&](const std::string& path) { return terms.at(path); });
    return wanted;
}

} // namespace cordon

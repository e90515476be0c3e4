#include "models/compartments/terms.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>
#include <utility>

namespace cordon::compartments {
namespace {

bool is_one_of(std::string_view function, std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, function) != names.end();
}

Terms::Kind kind_of(const std::string& function, std::size_t operand_count) {
    using enum Terms::Kind;
    constexpr std::array<std::pair<std::string_view, Terms::Kind>, 6> binary{{{"+", sum},
                                                                              {"-", difference},
                                                                              {"*", product},
                                                                              {"/", quotient},
                                                                              {"min", minimum},
                                                                              {"max", maximum}}};
    for (const auto& [name, kind] : binary) {
        if (operand_count == 2 && function == name) {
            return kind;
        }
    }
    return function == "if" ? choice : (function == "-" ? negation : other);
}

} // namespace

Terms::Terms(const Program& program, const Dimensions& dimensions)
    : program_(program), dimensions_(dimensions), zero_(constant(0)), one_(constant(1)) {
    for (std::size_t dimension = 0; dimension < dimensions.size(); ++dimension) {
        program.dimension(dimensions[dimension].size());
    }
}

Term Terms::input(Bank bank, std::size_t row, Axes shape) {
    return input(bank, row, shape,
                 {.changes = bank != parameter_bank,
                  .reads_state = bank == state_bank,
                  .reads_time = bank == time_bank,
                  .moves_with_time = bank == time_bank,
                  .moves_with_state = bank == state_bank});
}

Term Terms::input(Bank bank, std::size_t row, Axes shape, Traits traits,
                  std::vector<Term> sources) {
    return add(program_.input(bank, row, shape),
               {Kind::input, traits, bank, row, 0, {}, std::move(sources)});
}

Term Terms::symbol(std::size_t index, Axes shape) {
    const auto [entry, added] = symbols_.try_emplace({index, shape});
    if (added) {
        const std::size_t row =
            std::exchange(symbol_rows_, symbol_rows_ + dimensions_.cells(shape));
        entry->second =
            add(program_.input(symbol_bank, row, shape),
                {Kind::input, {.changes = true, .symbolic = true}, symbol_bank, row, 0, {index}});
    }
    return entry->second;
}

/// Labels are always picked in the order of the dimensions, so that equal parts are one term.
Term Terms::pick(Term term, const Slice& slice) {
    if ((shape(term) & slice.axes) == 0) {
        return term;
    }
    const auto [whole, earlier] = origin(term);
    const Slice all = slice.with(earlier);
    Term part = whole;
    for_each_dimension(all.axes, [&](std::size_t d) { part = pick(part, d, all.labels[d]); });
    return part;
}

Term Terms::pick(Term term, std::size_t dimension, std::size_t label) {
    const Node& node = (*this)[term];
    if ((shape(term) & axis(dimension)) == 0) {
        return term;
    }
    // The host would give back a part, which may be a plain number that must get no record.
    if (node.kind == Kind::place && node.along == axis(dimension)) {
        const auto found = std::ranges::find(node.indices, label);
        return pick(node[found != node.indices.end()
                             ? 1 + static_cast<std::size_t>(found - node.indices.begin())
                             : 0],
                    dimension, label);
    }
    return add(program_.pick(term, axis(dimension), label), {.kind = Kind::pick,
                                                             .traits = node.traits,
                                                             .along = axis(dimension),
                                                             .indices = {label},
                                                             .operands = {term}});
}

Term Terms::total(Term term, Axes along) {
    return along == 0 ? term
                      : add(program_.sum(term, along), {.kind = Kind::total,
                                                        .traits = traits_of("+", {&term, 1}),
                                                        .along = along,
                                                        .operands = {term}});
}

Term Terms::mix(std::size_t matrix, std::size_t dimension, std::span<const MatrixEntry> entries,
                Term term) {
    if (!matrices_.contains(matrix)) {
        matrices_[matrix] = program_.matrix(axis(dimension), entries);
    }
    return add(program_.product(matrices_[matrix], term), {.kind = Kind::mix,
                                                           .traits = traits_of("+", {&term, 1}),
                                                           .along = axis(dimension),
                                                           .indices = {matrix},
                                                           .operands = {term}});
}

Term Terms::place(Term base, Axes along, std::vector<std::size_t> cells,
                  std::span<const Term> parts) {
    std::vector<Term> operands{base};
    operands.insert(operands.end(), parts.begin(), parts.end());
    const Term term = program_.place(base, along, cells, parts);
    // As with a product, the result is a condition if all the operands are.
    const Traits traits = traits_of("*", operands);
    return add(term, {.kind = Kind::place,
                      .traits = traits,
                      .along = along,
                      .indices = std::move(cells),
                      .operands = std::move(operands)});
}

Term Terms::spread(Term term, Axes shape) {
    return add(program_.spread(term, shape),
               {.kind = Kind::other, .traits = (*this)[term].traits, .operands = {term}});
}

Term Terms::combine(Term left, char operation, Term right) {
    const Term result = program_.combine(left, operation, right);
    record(std::string(1, operation), std::array{left, right}, result);
    return result;
}

Term Terms::parse(const std::string& text, const std::string& path, Scope scope) {
    const auto rewrite = std::move(scope.rewrite);
    scope.rewrite = [&](const std::string& function, std::span<const Term> operands, Term result) {
        record(function, operands, result);
        return rewrite ? rewrite(function, operands, result) : result;
    };
    return program_.parse(text, path, scope);
}

Term Terms::formula(const char* text, Term a, Term b, Term c) {
    const auto operand = [&](const std::string& word) -> std::optional<Term> {
        const std::size_t index = std::string_view("abc").find(word);
        return index < 3 ? std::optional(std::array{a, b, c}[index]) : std::nullopt;
    };
    return parse(text, "", {.name = operand});
}

Term Terms::describe(Term term, Traits traits) {
    nodes_.at(term).traits = traits;
    return term;
}

void Terms::record(const std::string& function, std::span<const Term> operands, Term result) {
    // The host gives back an operand where it can, as for 1 * x.
    if (nodes_.contains(result) || std::ranges::find(operands, result) != operands.end()) {
        return;
    }
    if (operands.size() > 2 && is_one_of(function, {"min", "max"})) {
        // The host takes them two at a time, so this ends by recording `result`.
        Term extreme = operands.front();
        for (const Term next : operands.subspan(1)) {
            extreme = formula(function == "min" ? "min(a, b)" : "max(a, b)", extreme, next);
        }
        return;
    }
    Node node{kind_of(function, operands.size()), traits_of(function, operands)};
    node.operands.assign(operands.begin(), operands.end());
    add(result, std::move(node));
}

Traits Terms::traits_of(const std::string& function, std::span<const Term> operands) const {
    const bool tests =
        is_one_of(function, {"<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "is_missing"});
    const bool may_rest =
        tests || is_one_of(function, {"if", "min", "max", "clamp", "floor", "ceil", "round"});
    // A choice between conditions, their product and 1 - condition are conditions too.
    const bool joins = function == "if" || function == "*" ||
                       (function == "-" && operands.size() == 2 && operands[0] == one_);
    const std::span<const Term> joined = operands.subspan(function == "if" ? 1 : 0);
    Traits traits;
    for (const Term operand : operands) {
        const Traits& own = (*this)[operand].traits;
        traits.changes |= own.changes;
        traits.reads_state |= own.reads_state;
        traits.reads_time |= own.reads_time;
        traits.symbolic |= own.symbolic;
        traits.reads_guard |= own.reads_guard;
        traits.reads_solved |= own.reads_solved;
        traits.moves_with_time |= own.moves_with_time && !may_rest;
        traits.moves_with_state |= own.moves_with_state && !may_rest;
    }
    if (joins && std::ranges::all_of(joined, [&](Term term) { return is_condition(term); })) {
        traits.truth = true;
        traits.partial =
            std::ranges::any_of(joined, [&](Term term) { return (*this)[term].traits.partial; });
    }
    traits.truth |= tests;
    return traits;
}

Term Terms::add(Term term, Node node) {
    // The host gives back an operand where it can.
    if (std::ranges::count(node.operands, term) == 0 &&
        nodes_.try_emplace(term, std::move(node)).second) {
        order_.push_back(term);
    }
    return term;
}

std::pair<Term, Slice> Terms::origin(Term term) const {
    Slice slice;
    for (const Node* node = &(*this)[term]; node->kind == Kind::pick; node = &(*this)[term]) {
        slice = slice.with(first_of(node->along), node->indices.front());
        term = node->operands.front();
    }
    return {term, slice};
}

const Terms::Node& Terms::operator[](Term term) const {
    static const Node number{};
    const auto found = nodes_.find(term);
    return found != nodes_.end() ? found->second : number;
}

bool Terms::is_condition(Term term) const {
    return term == zero_ || term == one_ || (*this)[term].traits.truth;
}

std::vector<Term> Terms::parts(Term root) const {
    std::vector<Term> found{root};
    std::unordered_set<Term> seen{root};
    for (std::size_t next = 0; next < found.size(); ++next) {
        for (const Term operand : (*this)[found[next]].operands) {
            if (seen.insert(operand).second) {
                found.push_back(operand);
            }
        }
    }
    return found;
}

std::unordered_set<Term> Terms::readers(std::span<const Term> sources) const {
    std::unordered_set<Term> found(sources.begin(), sources.end());
    const auto is_found = [&](Term term) { return found.contains(term); };
    for (std::size_t index = 0; !found.empty() && index < order_.size(); ++index) {
        if (std::ranges::any_of((*this)[order_[index]].operands, is_found)) {
            found.insert(order_[index]);
        }
    }
    return found;
}

} // namespace cordon::compartments

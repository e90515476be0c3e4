#include "expression/composed.hpp"

#include <array>

namespace cordon {
namespace {

Term tan_of(Graph& g, Term x) {
    return g.apply(Operation::divide, g.apply(Operation::sin, x), g.apply(Operation::cos, x));
}

Term cosh_of(Graph& g, Term x) {
    using enum Operation;
    const Term half = g.constant(0.5);
    const Term large = g.apply(exp, g.apply(abs, x));
    return g.apply(add, g.apply(multiply, half, large), g.apply(divide, half, large));
}

/// A difference of exponentials would lose its digits near 0.
Term sinh_of(Graph& g, Term x) {
    return g.apply(Operation::multiply, g.apply(Operation::tanh, x), cosh_of(g, x));
}

/// tanh(x / 2) is (exp(x) - 1) / (exp(x) + 1).
Term expm1_of(Graph& g, Term x) {
    using enum Operation;
    return g.apply(multiply, g.apply(tanh, g.apply(multiply, g.constant(0.5), x)),
                   g.apply(add, g.apply(exp, x), g.constant(1)));
}

/// log(1 + x), scaled by the share of x that the rounded sum has kept.
Term log1p_of(Graph& g, Term x) {
    using enum Operation;
    const Term rounded = g.apply(add, x, g.constant(1));
    const Term kept = g.apply(subtract, rounded, g.constant(1));
    const Term plain = g.apply(log, rounded);
    const Term scaled = g.apply(multiply, plain, g.apply(divide, x, kept));
    return g.apply(select, g.apply(equal, kept, x), plain, g.apply(select, kept, scaled, x));
}

Term atanh_of(Graph& g, Term x) {
    using enum Operation;
    return g.apply(multiply, g.constant(0.5),
                   g.apply(subtract, log1p_of(g, x), log1p_of(g, g.apply(negate, x))));
}

/// Near p = 1/2 the odds are near 1, so their excess over 1 is used. From 1/4 on, 2p - 1 is exact.
Term logit_of(Graph& g, Term p) {
    using enum Operation;
    const Term rest = g.apply(subtract, g.constant(1), p);
    const Term excess = g.apply(divide, g.apply(subtract, g.apply(add, p, p), g.constant(1)), rest);
    return g.apply(select, g.apply(less, p, g.constant(0.25)),
                   g.apply(log, g.apply(divide, p, rest)), log1p_of(g, excess));
}

Term expit_of(Graph& g, Term x) {
    using enum Operation;
    const Term one = g.constant(1);
    return g.apply(divide, one, g.apply(add, one, g.apply(exp, g.apply(negate, x))));
}

} // namespace

std::span<const ComposedFunction> composed_functions() {
    static constexpr std::array<ComposedFunction, 8> all{{
        {"tan", tan_of},
        {"sinh", sinh_of},
        {"cosh", cosh_of},
        {"atanh", atanh_of},
        {"log1p", log1p_of},
        {"expm1", expm1_of},
        {"logit", logit_of},
        {"expit", expit_of},
    }};
    return all;
}

} // namespace cordon

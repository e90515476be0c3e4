// Macros that declare a plugin's rows. Each name is written once, and becomes both what the host
// lists and what the equations use. Entries in [brackets] may be left out.
#pragma once

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/layout.hpp>

#include <array>
#include <cstddef>
#include <utility>

/// (name, default, domain, help, [unit])...: numbers that studies may vary, read as `p.name`.
#define CORDON_PARAMETERS(...)                                                                     \
    CORDON_DETAIL_VIEW(Parameters, cordon::Rows<const double>, const double&,                      \
                       cordon::detail::Parameter, __VA_ARGS__)

/// (name, title, [unit, flags, reference])...: a model's compartments, read as `y[name]`.
#define CORDON_STATES(...)                                                                         \
    enum State : std::size_t { CORDON_DETAIL_EACH(CORDON_DETAIL_ENUMERATOR, , __VA_ARGS__) };      \
    struct States {                                                                                \
        CORDON_DETAIL_LIST(cordon::detail::Quantity, __VA_ARGS__)                                  \
    }

/// (name, title, neutral, range, combine)...: a model's controls, read as `u.name`, in place of
/// `mitigation` alone.
#define CORDON_CONTROLS(...)                                                                       \
    CORDON_DETAIL_VIEW(Controls, cordon::Rows<const double>, const double&,                        \
                       cordon::detail::Control, __VA_ARGS__)

/// (name, title, [unit, flags, reference])...: values that expressions may use, set as `out.name`.
#define CORDON_OUTPUTS(...)                                                                        \
    CORDON_DETAIL_VIEW(Outputs, cordon::Rows<double>, double&, cordon::detail::Quantity,           \
                       __VA_ARGS__)

/// (name, default expression, help)...: what a policy or objective is told, read as `s.name`.
#define CORDON_SIGNALS(...)                                                                        \
    CORDON_DETAIL_VIEW(Signals, cordon::Now, const double&, cordon::detail::Signal, __VA_ARGS__)

/// (name, meaning)...: what a policy remembers, as `m.name`. Each starts at zero.
#define CORDON_MEMORY(...)                                                                         \
    CORDON_DETAIL_VIEW(Memory, cordon::Rows<double>, double&, cordon::detail::Quantity, __VA_ARGS__)

namespace cordon {

/// Rows that change with time, and the time in days.
struct Now : Rows<const double> {
    double t;
};

/// Gives names to one lane's rows: `named<Parameters>(lane.parameters).r0`.
template <class View, class Base>
CORDON_INLINE View named(const Base& rows) {
    return [&]<std::size_t... Row>(std::index_sequence<Row...>) {
        return View{rows, rows[Row]...};
    }(std::make_index_sequence<View::declared_rows.size()>());
}

namespace detail {

struct Parameter {
    const char* name;
    Default fallback;
    Domain domain;
    const char* help;
    const char* unit = "";
};

struct Quantity {
    const char* name;
    const char* title;
    const char* unit = "";
    std::uint32_t flags = 0;
    const char* reference = "";
};

struct Control {
    const char* name;
    const char* title;
    double neutral;
    Range range;
    Combine combine;
};

struct Signal {
    const char* name;
    Default fallback;
    const char* help;
};

} // namespace detail
} // namespace cordon

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types.
#define CORDON_DETAIL_VIEW(View, Base, Reference, Entry, ...)                                      \
    struct View : Base {                                                                           \
        CORDON_DETAIL_EACH(CORDON_DETAIL_MEMBER, Reference, __VA_ARGS__)                           \
        CORDON_DETAIL_LIST(Entry, __VA_ARGS__)                                                     \
    }
#define CORDON_DETAIL_LIST(Entry, ...)                                                             \
    static constexpr std::array declared_rows{                                                     \
        CORDON_DETAIL_EACH(CORDON_DETAIL_ENTRY, Entry, __VA_ARGS__)};
#define CORDON_DETAIL_MEMBER(Reference, entry) Reference CORDON_DETAIL_NAME entry;
#define CORDON_DETAIL_ENUMERATOR(unused, entry) CORDON_DETAIL_NAME entry,
#define CORDON_DETAIL_ENTRY(Entry, entry) Entry{CORDON_DETAIL_FIELDS entry},
#define CORDON_DETAIL_NAME(name, ...) name
#define CORDON_DETAIL_FIELDS(name, ...) #name, __VA_ARGS__

// Applies `macro` to each of up to 80 entries: every rescan unfolds one more.
#define CORDON_DETAIL_EACH(macro, extra, ...)                                                      \
    CORDON_DETAIL_RESCAN(CORDON_DETAIL_STEP(macro, extra, __VA_ARGS__, ))
#define CORDON_DETAIL_STEP(macro, extra, entry, ...)                                               \
    macro(extra, entry)                                                                            \
        __VA_OPT__(CORDON_DETAIL_LATER CORDON_DETAIL_CALL(macro, extra, __VA_ARGS__))
#define CORDON_DETAIL_LATER() CORDON_DETAIL_STEP
#define CORDON_DETAIL_CALL ()
#define CORDON_DETAIL_RESCAN(...)                                                                  \
    CORDON_DETAIL_SCAN3(CORDON_DETAIL_SCAN3(CORDON_DETAIL_SCAN3(CORDON_DETAIL_SCAN3(__VA_ARGS__))))
#define CORDON_DETAIL_SCAN3(...)                                                                   \
    CORDON_DETAIL_SCAN2(CORDON_DETAIL_SCAN2(CORDON_DETAIL_SCAN2(CORDON_DETAIL_SCAN2(__VA_ARGS__))))
#define CORDON_DETAIL_SCAN2(...)                                                                   \
    CORDON_DETAIL_SCAN1(CORDON_DETAIL_SCAN1(CORDON_DETAIL_SCAN1(CORDON_DETAIL_SCAN1(__VA_ARGS__))))
#define CORDON_DETAIL_SCAN1(...) __VA_ARGS__
// NOLINTEND(bugprone-macro-parentheses)

#include "models/compartments/machine.hpp"

#include <cordon/sdk/model.hpp>

using namespace cordon;

namespace {

constexpr Setting several(Shape shape, const char* name, Type type, Default fallback,
                          const char* help) {
    return {name, type, fallback, help, {}, "", "", shape};
}

} // namespace

struct Compartments : compartments::Machine {
    static constexpr auto about = About{
        "compartments", "Your own model, written as compartments and the flows between them."};

    static constexpr std::array settings{
        several(Shape::map, "parameters", Type::any, optional,
                "Numbers or expressions by name, as {r0: 2.5, beta: r0 * gamma}; each may be a map "
                "by label, or {file: FILE}"),
        several(Shape::map, "initial", Type::any, required,
                "Every compartment with its size on day 0, as {S: N - I, I: 10, R: 0}"),
        several(Shape::map, "flows", Type::any, required,
                R"(People a day, as {"S -> I": beta * (1 - mitigation) * S * I / N}; "-> S" for )"
                R"(births, "S ->" for exits, a list for parallel flows)"),
        several(Shape::map, "outputs", Type::any, optional,
                "Named expressions for the trajectory, which flows, policies and metrics may read"),
        several(
            Shape::map, "series", Type::any, optional,
            "Values by the calendar, each with a schedule's steps, or data and column, and ramp"),
        several(Shape::map, "controls", Type::any, optional,
                "What policies may drive besides mitigation, as {NAME: {combine, neutral, min, "
                "max, by}}"),
        several(Shape::map, "stages", Type::any, optional,
                "Stages that make a stay follow an Erlang law, as {E: 3}; or for one flow, while "
                "the others take from every stage, {V: {count: 4, flow: V -> S}}"),
        several(
            Shape::map, "events", Type::any, optional,
            "Changes at an instant, as {NAME: {day: 30, every: 365, flows: {S -> V: 0.6 * S}}}; "
            "when: CONDITION may replace day, and set: {X: VALUE} flows"),
        several(Shape::map, "dimensions", Type::any, optional,
                "What splits every compartment, as {age: [young, old], region: {file: FILE}}"),
        Setting{"groups", Type::any, optional,
                "The labels of a single dimension, called group, as [young, old] or {file: FILE}"},
        several(Shape::map, "contacts", Type::table, optional,
                "Matrices by name, as {over: DIMENSION, file: FILE, transpose: false} or with "
                "rows; a row "
                "holds the daily contacts of one person of a group"),
        Setting{"trace_groups", Type::boolean, false,
                "Write each group to the trajectory, and not only the totals"},
        several(Shape::list, "susceptible", Type::text, optional,
                "The compartments that can be infected; by default those named like S"),
        several(Shape::list, "infected", Type::text, optional,
                "The compartments that are infected; by default those named like E or I"),
        Setting{"population", Type::number, optional,
                "For a stochastic run of a model in shares: how many people 1 stands for",
                positive},
        several(Shape::list, "people", Type::text, optional,
                "Compartments that a stochastic run fills with whole people, by chance"),
        several(Shape::list, "amounts", Type::text, optional,
                "Compartments, such as costs, that have no noise of their own in a stochastic run"),
        Setting{"daily", Type::boolean, false,
                "Move each flow once a day, in place of differential equations"},
        several(Shape::map, "titles", Type::text, optional,
                "What figures call each name, as {S: Susceptible}"),
        Setting{"unit", Type::text, optional, "What the compartments count, as people"}};

    using Machine::Machine;
};

CORDON_PLUGIN(Compartments)

// What the compartments hold: the settings `susceptible`, `infected`, `people` and `amounts`.
#include "models/compartments/description.hpp"

#include <algorithm>
#include <cctype>

namespace cordon::compartments {
namespace {

/// Whether a name is one of `words`, or an initial with a short mark, as I, Ia, I2 and I_mild are.
bool is_called(const std::string& name, std::string_view initials,
               const std::vector<std::string>& words) {
    const bool marked = name.size() <= 2 || std::isalpha(static_cast<unsigned char>(name[1])) == 0;
    return (marked && initials.find(name.front()) != std::string_view::npos) ||
           find_label(name, words);
}

/// Where nobody is infected, an S that people move into is likelier to stand for "sick".
void unmark_the_sick(Description& model) {
    if (std::ranges::any_of(model.compartments, [](const Compartment& compartment) {
            return (compartment.roles & counts_infected) != 0;
        })) {
        return;
    }
    const std::vector<std::string> in_full{"susceptible"};
    for (const Flow& flow : model.flows) {
        if (flow.changes_compartment()) {
            Compartment& entered = model.compartments[flow.to->compartment];
            if (!find_label(entered.name, in_full)) {
                entered.roles &= ~counts_susceptible;
            }
        }
    }
}

} // namespace

void read_roles(const Setup& setup, Description& model) {
    const auto named = [&](const Value& item) -> Compartment& {
        return model.compartments[model.compartment(item.text(), item.path())];
    };
    // The compartments that `setting` lists, or else those that are so called.
    const auto mark = [&](std::uint32_t role, const char* setting, std::string_view initials,
                          const std::vector<std::string>& words) {
        for (const Value& item : setup[setting].items()) {
            named(item).roles |= role;
        }
        for (Compartment& compartment : model.compartments) {
            if (!setup[setting].given() && is_called(compartment.name, initials, words)) {
                compartment.roles |= role;
            }
        }
    };
    mark(counts_susceptible, "susceptible", "S", {"s", "susceptible"});
    mark(counts_infected, "infected", "EI",
         {"e", "i", "exposed", "infected", "infectious", "infective"});
    if (!setup["susceptible"].given()) {
        unmark_the_sick(model);
    }
    for (const Value& item : setup["people"].items()) {
        named(item).holds_people = true;
    }
    for (const Value& item : setup["amounts"].items()) {
        if (std::exchange(named(item).holds_people, false) == true) {
            item.refuse(quote(item.text()) + R"( is under both "people" and "amounts")",
                        "Keep one.");
        }
    }
}

} // namespace cordon::compartments

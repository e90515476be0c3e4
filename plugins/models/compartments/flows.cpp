// From keys such as "S -> I", "-> S.young" and "S -> S.next" to flows.
#include "models/compartments/description.hpp"

#include <set>
#include <utility>

namespace cordon::compartments {
namespace {

/// One side of an arrow, as it is written.
struct Side {
    std::optional<std::size_t> compartment;
    std::optional<std::size_t> group;
    bool next = false;

    auto operator<=>(const Side&) const = default;

    std::optional<Flow::End> in(std::size_t own_group) const {
        if (!compartment) {
            return std::nullopt;
        }
        return Flow::End{*compartment, next ? own_group + 1 : group.value_or(own_group)};
    }
};

Side read_side(std::string text, const Value& item, const Description& model) {
    std::erase(text, '`');
    text.erase(0, text.find_first_not_of(" \t"));
    text.erase(text.find_last_not_of(" \t") + 1);
    Side side;
    if (text.empty()) {
        return side;
    }
    const std::size_t dot = text.find('.');
    side.compartment = model.compartment(text.substr(0, dot), item.path());
    if (dot != std::string::npos) {
        const std::string label = text.substr(dot + 1);
        side.next = model.groups.given() && label == next_group;
        if (!side.next) {
            side.group = model.groups.index(label, item.path());
        }
    }
    return side;
}

std::pair<Side, Side> read_arrow(const std::string& key, const Value& item,
                                 const Description& model) {
    const std::string arrow = "->";
    const std::size_t at = key.find(arrow);
    const auto refuse = [&] {
        item.refuse(quote(key) + " is not a flow",
                    R"(Write "S -> I" with one arrow, "-> S" for births, or "S ->" for exits.)");
    };
    if (at == std::string::npos || at != key.rfind(arrow)) {
        refuse();
    }
    const Side from = read_side(key.substr(0, at), item, model);
    const Side to = read_side(key.substr(at + arrow.size()), item, model);
    if (!from.compartment && !to.compartment) {
        refuse();
    }
    if (from.next || (to.next && !from.compartment)) {
        item.refuse("\"next\" is the group after the one that a flow leaves",
                    "Write it on the right, as in \"S -> S.next\".");
    }
    return {from, to};
}

std::vector<Entry> read_amounts(const Value& item) {
    std::vector<Entry> amounts;
    for (const Value& value : item.is_list() ? item.items() : std::vector{item}) {
        if (!value.given() || value.is_list() || value.is_map()) {
            amounts.clear();
            break;
        }
        amounts.push_back({value.path(), std::nullopt, value.text()});
    }
    if (amounts.empty()) {
        item.refuse("the flow " + quote(item.key()) + " needs an expression, or a list of them",
                    "Give the people who move a day, as in: gamma * I");
    }
    return amounts;
}

} // namespace

std::function<bool(const Flow&)> flows_named(const Value& arrow, const Description& model) {
    return [sides = read_arrow(arrow.text(), arrow, model)](const Flow& flow) {
        return flow.from == sides.first.in(flow.group()) &&
               flow.to == sides.second.in(flow.group());
    };
}

std::vector<Flow> read_flows(const Value& setting, const Description& model, Budget& budget) {
    std::vector<Flow> flows;
    std::set<std::pair<Side, Side>> arrows;
    for (const Value& item : setting.items()) {
        const auto [from, to] = read_arrow(item.key(), item, model);
        if (!arrows.emplace(from, to).second) {
            item.refuse("the flow " + quote(item.key()) + " is given twice, with other spacing",
                        "Spell it one way. Parallel flows go in one list: [a * S, b * S]");
        }
        const std::vector<Entry> amounts = read_amounts(item);
        const std::optional<std::size_t> only = from.compartment ? from.group : to.group;
        for (const Entry& amount : amounts) {
            budget.spend(item.path(), only ? 1 : model.groups.size(),
                         sizeof(Flow) + amount.path.size() + amount.text.size());
        }
        const std::size_t before = flows.size();
        for (std::size_t group = 0; group < model.groups.size(); ++group) {
            const bool is_last = group + 1 == model.groups.size();
            if (only.value_or(group) != group || (to.next && is_last) ||
                from.in(group) == to.in(group)) {
                continue;
            }
            for (const Entry& amount : amounts) {
                flows.push_back({from.in(group), to.in(group), amount});
            }
        }
        if (flows.size() == before) {
            item.refuse("the flow " + quote(item.key()) + " leads nowhere new",
                        "Let it end in another compartment or group.");
        }
    }
    return flows;
}

} // namespace cordon::compartments

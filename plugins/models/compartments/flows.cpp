// From keys such as "S -> I", "-> S.young" and "S -> S.next" to flows.
#include "models/compartments/description.hpp"

#include <algorithm>
#include <utility>

namespace cordon::compartments {
namespace {

/// With no amount yet.
Flow read_arrow(const std::string& key, const Value& item, const Description& model) {
    const std::string arrow = "->";
    const std::size_t at = key.find(arrow);
    const std::string left = bare(key.substr(0, at));
    const std::string right = at != std::string::npos ? bare(key.substr(at + arrow.size())) : "";
    if (at == std::string::npos || at != key.rfind(arrow) || (left.empty() && right.empty())) {
        item.refuse(quote(key) + " is not a flow",
                    R"(Write "S -> I" with one arrow, "-> S" for births, or "S ->" for exits.)");
    }
    Flow flow;
    Axes misplaced = 0;
    if (!left.empty()) {
        flow.from = model.end(left, item.path(), &misplaced);
    }
    if (!right.empty()) {
        flow.to = model.end(right, item.path(), flow.from ? &flow.next : &misplaced);
    }
    if (misplaced != 0) {
        item.refuse("\"next\" is the group after the one that a flow leaves",
                    "Write it on the right, as in \"S -> S.next\".");
    }
    return flow;
}

/// The flow as it runs in those cells of its source that have the labels of `part`. Nothing if it
/// moves nobody from there.
std::optional<Flow> restricted(Flow flow, const Slice& part, const Dimensions& dimensions) {
    if (!flow.from) {
        return flow;
    }
    flow.from->at = flow.from->at.with(part);
    if (!flow.to) {
        return flow;
    }
    Slice reached = flow.from->at.with(flow.to->at);
    bool is_last = false;
    for_each_dimension(flow.next, [&](std::size_t d) {
        is_last |= (reached.fixes(d) ? ++reached.labels[d] : 1) == dimensions[d].size();
    });
    flow.next &= ~reached.axes;
    flow.to->at = reached;
    const bool stays = flow.only_relabels() && flow.next == 0 && reached.meets(flow.from->at) &&
                       dimensions.cells(reached.axes & ~flow.from->at.axes) == 1;
    return is_last || stays ? std::nullopt : std::optional(flow);
}

bool have_same_ends(const Flow& a, const Flow& b) {
    return a.from == b.from && a.to == b.to && a.next == b.next;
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

bool stage_named_flows(const Value& arrow, std::size_t compartment, Description& model) {
    const Dimensions& dimensions = model.dimensions;
    const Flow named = read_arrow(arrow.text(), arrow, model);
    if (!named.from || named.from->compartment != compartment) {
        return false;
    }
    bool found = false;
    std::vector<Flow> flows;
    for (const Flow& flow : model.flows) {
        const Slice part = flow.where().with(named.where());
        const auto own = restricted(flow, part, dimensions);
        const auto meant = restricted(named, part, dimensions);
        if (!own || !meant || !flow.where().meets(named.where()) || !have_same_ends(*own, *meant)) {
            flows.push_back(flow);
            continue;
        }
        found = true;
        // If only some labels are named, the flow is split by label.
        const Axes split = part.axes & ~flow.where().axes;
        model.budget.spend(arrow.path(), dimensions.cells(split), sizeof(Flow));
        for (std::size_t cell = 0; cell < dimensions.cells(split); ++cell) {
            const Slice labels = dimensions.slice_of(split, cell);
            if (auto piece = restricted(flow, labels, dimensions)) {
                piece->staged = piece->staged || labels.meets(part);
                flows.push_back(*piece);
            }
        }
    }
    model.flows = std::move(flows);
    return found;
}

std::vector<Flow> read_flows(const Value& setting, Description& model) {
    std::vector<Flow> flows;
    std::vector<Flow> arrows;
    for (const Value& item : setting.items()) {
        const Flow written = read_arrow(item.key(), item, model);
        if (std::ranges::any_of(
                arrows, [&](const Flow& other) { return have_same_ends(other, written); })) {
            item.refuse("the flow " + quote(item.key()) + " is given twice, with other spacing",
                        "Spell it one way. Parallel flows go in one list: [a * S, b * S]");
        }
        arrows.push_back(written);
        std::optional<Flow> flow = restricted(written, {}, model.dimensions);
        if (!flow) {
            item.refuse("the flow " + quote(item.key()) + " leads nowhere new",
                        "Let it end in another compartment or group.");
        }
        for (Entry& amount : read_amounts(item)) {
            model.budget.spend_cells(item.path(), model.dimensions.cells(model.shape_of(*flow)));
            flow->amount = std::move(amount);
            flows.push_back(*flow);
        }
    }
    return flows;
}

} // namespace cordon::compartments

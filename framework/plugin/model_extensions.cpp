#include "plugin/model_extensions.hpp"

#include "core/text.hpp"
#include "plugin/abi_reading.hpp"
#include "plugin/fault.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace cordon {
namespace {

template <class Struct>
std::vector<Struct> read_items(const Block& block, const Struct* items, std::size_t count,
                               const char* what) {
    if (count > 0 && (items == nullptr || items->size == 0)) {
        refuse_plugin(block, fmt::format("lists {} that are missing or have no size", what));
    }
    return read_array(items, count);
}

bool is_word(std::string_view text) {
    return !text.empty() && text.find('.') == std::string_view::npos;
}

RowShapes::Dimension read_dimension(const Block& block, const cordon_dimension& given) {
    RowShapes::Dimension dimension{detail::text_of(given.name), {}};
    if (!is_word(dimension.name) || given.labels == nullptr || given.label_count == 0) {
        refuse_plugin(block, "has a dimension with no name or no labels");
    }
    std::set<std::string> seen;
    for (std::size_t index = 0; index < given.label_count; ++index) {
        const std::string& label =
            dimension.labels.emplace_back(detail::text_of(given.labels[index]));
        if (label.empty() || !seen.insert(label).second) {
            refuse_plugin(block, fmt::format("has an empty label in {}, or {} twice",
                                             in_quotes(dimension.name), in_quotes(label)));
        }
        if (given.titles != nullptr) {
            dimension.titles.emplace_back(detail::text_of(given.titles[index]));
        }
    }
    return dimension;
}

/// Whether the array has a name, spans known dimensions and ends within its list.
bool fits(const cordon_array& array, const RowShapes& shapes, const Layout& layout) {
    if (array.name == nullptr || array.rows > CORDON_ROWS_OUTPUTS || array.dimensions == 0 ||
        array.dimensions >> shapes.dimensions.size() != 0) {
        return false;
    }
    const std::size_t rows = rows_of(layout, static_cast<RowShapes::List>(array.rows)).size();
    // Dividing the room cannot overflow, as multiplying the lengths could.
    std::size_t room = rows - std::min(array.first, rows);
    for (std::size_t index = 0; index < shapes.dimensions.size(); ++index) {
        room /= shapes.cells(array.dimensions & 1U << index);
    }
    return room > 0;
}

} // namespace

void refuse_plugin(const Block& block, const std::string& fault) {
    throw PluginFault(
        block.where(),
        fmt::format("{} ({}) {}", block.plugin().label(), block.plugin().file.string(), fault),
        "The fault is the plugin's. Check it with: cordon verify LIBRARY");
}

const std::vector<Variable>& rows_of(const Layout& layout, RowShapes::List list) {
    switch (list) {
    case RowShapes::List::parameters: return layout.parameters;
    case RowShapes::List::states: return layout.states;
    case RowShapes::List::controls: return layout.controls;
    case RowShapes::List::outputs: break;
    }
    return layout.outputs;
}

RowShapes read_shapes(const Block& block, const Layout& layout, const cordon_shapes& given) {
    RowShapes shapes{.takes_one_lane = (given.flags & CORDON_SHAPES_ONE_LANE) != 0};
    std::set<std::string> names;
    for (const cordon_dimension& dimension :
         read_items(block, given.dimensions, given.dimension_count, "dimensions")) {
        shapes.dimensions.push_back(read_dimension(block, dimension));
        if (!names.insert(shapes.dimensions.back().name).second ||
            names.size() > CORDON_MAX_DIMENSIONS) {
            refuse_plugin(block, fmt::format("has two dimensions of one name, or more than {}",
                                             CORDON_MAX_DIMENSIONS));
        }
    }
    std::map<std::string, cordon_array> first_of_name;
    for (const cordon_array& array : read_items(block, given.arrays, given.array_count, "arrays")) {
        const std::string name = detail::text_of(array.name);
        if (!fits(array, shapes, layout)) {
            refuse_plugin(block, "has an array " + in_quotes(name) +
                                     " that does not fit its dimensions or its rows");
        }
        const auto [first, is_new] = first_of_name.try_emplace(name, array);
        if (!is_new && (array.rows != CORDON_ROWS_STATES || first->second.rows != array.rows ||
                        first->second.dimensions != array.dimensions)) {
            refuse_plugin(block, "has two arrays named " + in_quotes(name) +
                                     " that are not states of one shape");
        }
        shapes.arrays.push_back(
            {name, static_cast<RowShapes::List>(array.rows), array.dimensions, array.first,
             array.rows == CORDON_ROWS_STATES || (array.flags & CORDON_ARRAY_COUNTS) != 0});
    }
    return shapes;
}

FlowTable read_flows(const Block& block, const Layout& layout, const cordon_flows& given) {
    const auto is_row = [](std::size_t row, std::size_t count) {
        return row == FlowTable::outside || row < count;
    };
    const std::string population = detail::text_of(given.population);
    const auto parameter = std::ranges::find(layout.parameters, population, &Variable::name);
    if (given.rates == nullptr || (!population.empty() && parameter == layout.parameters.end())) {
        refuse_plugin(block, "gives flows with no rates, or a population that is no parameter");
    }
    FlowTable table{.reads_time = (given.flags & CORDON_FLOWS_READ_TIME) != 0,
                    .shares = (given.flags & CORDON_FLOWS_SHARES) != 0,
                    .population = population.empty() ? FlowTable::outside
                                                     : static_cast<std::size_t>(
                                                           parameter - layout.parameters.begin())};
    const std::vector<cordon_flow> flows = read_items(block, given.items, given.count, "flows");
    for (const cordon_flow& flow : flows) {
        const std::string name = detail::text_of(flow.name);
        const bool counts_people =
            flow.counted < flows.size() && flows[flow.counted].kind == CORDON_FLOW_PEOPLE;
        if (flow.kind > CORDON_FLOW_COUNTER || !is_row(flow.from, layout.states.size()) ||
            !is_row(flow.to, layout.states.size()) ||
            (flow.kind == CORDON_FLOW_COUNTER && !counts_people)) {
            refuse_plugin(block, "has a flow " + in_quotes(name) +
                                     " of an unknown kind, between unknown states, or that counts "
                                     "no flow of people");
        }
        table.flows.push_back(
            {name, flow.from, flow.to, static_cast<FlowTable::Kind>(flow.kind), flow.counted});
    }
    return table;
}

} // namespace cordon

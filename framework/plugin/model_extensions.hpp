// Checked copies of what a model's extensions describe. Each throws PluginFault.
#pragma once

#include "plugin/block.hpp"

#include <cordon/sdk/flow_table.hpp>
#include <cordon/sdk/layout.hpp>

namespace cordon {

[[noreturn]] void refuse_plugin(const Block& block, const std::string& fault);

RowShapes read_shapes(const Block& block, const Layout& layout, const cordon_shapes& shapes);
FlowTable read_flows(const Block& block, const Layout& layout, const cordon_flows& flows);

/// The list of the layout in which an array lies.
const std::vector<Variable>& rows_of(const Layout& layout, RowShapes::List list);

} // namespace cordon

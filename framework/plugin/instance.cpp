#include "plugin/instance.hpp"

#include "core/name_set.hpp"
#include "core/text.hpp"
#include "plugin/abi_reading.hpp"
#include "plugin/model_extensions.hpp"
#include "plugin/time_unit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

using detail::text_of;

std::vector<Variable> read_variables(const Block& block, const cordon_variables& list,
                                     bool are_states = false) {
    if (list.count > 0 && (list.items == nullptr || list.items->size == 0)) {
        refuse_plugin(block, "lists variables that are missing or have no size");
    }
    std::vector<Variable> variables;
    variables.reserve(list.count);
    NameSet names(list.count);
    for (const cordon_variable& row : read_array(list.items, list.count)) {
        const bool above = (row.flags & CORDON_VARIABLE_ABOVE_MINIMUM) != 0;
        variables.push_back({text_of(row.name), text_of(row.title), text_of(row.unit), row.flags,
                             text_of(row.expression), row.value,
                             are_states ? Range{row.minimum, infinity}
                                        : read_range(row.minimum, row.maximum, above),
                             static_cast<Combine>(row.combine)});
        if (variables.back().name.empty() || !names.insert(variables.back().name)) {
            refuse_plugin(block, "has a variable with no name, or two named " +
                                     in_quotes(variables.back().name));
        }
        if (row.combine > CORDON_COMBINE_MIN) {
            refuse_plugin(block, "combines measures in a way that this Cordon does not know");
        }
    }
    return variables;
}

Layout read_layout(const Block& block, const cordon_instance& functions) {
    if (functions.layout == nullptr || functions.evaluate == nullptr) {
        refuse_plugin(block, "gives no layout or no evaluate function");
    }
    if (functions.layout->size == 0) {
        refuse_plugin(block, "gives a layout with no size");
    }
    const cordon_layout own = read_struct(functions.layout, functions.layout->size);
    Layout layout{read_variables(block, own.parameters),
                  read_variables(block, own.states, true),
                  read_variables(block, own.controls),
                  read_variables(block, own.signals),
                  read_variables(block, own.outputs),
                  read_variables(block, own.metrics),
                  own.memory_count,
                  own.indicator_count,
                  (own.flags & CORDON_LAYOUT_DAILY) != 0,
                  (own.flags & CORDON_LAYOUT_CONTINUOUS) != 0,
                  own.horizon};
    layout.any_time_unit = (own.flags & CORDON_LAYOUT_ANY_TIME_UNIT) != 0;
    if (!layout.outputs.empty() && functions.outputs == nullptr) {
        refuse_plugin(block, "declares outputs but has no function for them");
    }
    if (layout.indicator_count > 0 &&
        (functions.indicators == nullptr || functions.update == nullptr)) {
        refuse_plugin(block, "declares indicators but lacks the indicators or update function");
    }
    if (block.plugin().kind == PluginKind::dynamic_model &&
        (layout.states.empty() || functions.start == nullptr)) {
        refuse_plugin(block, "has no states or no start function");
    }
    return layout;
}

} // namespace

template <class Struct>
std::optional<Struct> Instance::extension(const char* id) {
    std::optional<Struct> found;
    if (functions_.extension != nullptr) {
        invoke([&](void* self) {
            if (const auto* offered = static_cast<const Struct*>(functions_.extension(self, id))) {
                found = read_struct(offered, offered->size);
            }
            return CORDON_OK;
        });
    }
    return found;
}

Instance::Instance(const Block& block, const Environment& environment)
    : services_(block, environment) {
    const Plugin& plugin = block.plugin();
    functions_.size = sizeof functions_;
    const cordon_status status = call_plugin(
        [&] { return plugin.functions.create(services_.host(), &block.values(), &functions_); },
        [this](const std::string& cause) { log_escape(cause); });
    if (status == CORDON_REFUSED) {
        throw_error();
    }
    if (status != CORDON_OK) {
        refuse_plugin(block, "could not be created: " + services_.take_error().cause());
    }
    try {
        if (plugin.kind != PluginKind::analysis && plugin.kind != PluginKind::statistical_model) {
            layout_ = read_layout(block, functions_);
            if (const auto shapes = extension<cordon_shapes>(CORDON_EXTENSION_SHAPES)) {
                layout_.shapes = read_shapes(block, layout_, *shapes);
            }
            adapt_to_time_unit(services_, layout_);
        } else if (functions_.analyze == nullptr) {
            refuse_plugin(block, "has no analyze function");
        }
    } catch (...) {
        if (functions_.destroy != nullptr) {
            functions_.destroy(functions_.self);
        }
        throw;
    }
}

Instance::~Instance() {
    if (functions_.destroy != nullptr) {
        functions_.destroy(functions_.self);
    }
}

std::vector<Table> Instance::analyze(const Table& input) {
    struct Sink {
        Services& services;
        std::vector<Table> tables;
    } sink{services_, {}};
    const cordon_emit_fn emit = [](void* self, const cordon_table* table) {
        Sink& into = *static_cast<Sink*>(self);
        return into.services.guarded<cordon_status>(CORDON_FAILED, [&] {
            into.tables.push_back(read_emitted(*table));
            return CORDON_OK;
        });
    };
    const detail::TableView view(input);
    const cordon_status status = invoke(functions_.analyze, view.get(), emit, &sink);
    if (status == CORDON_REFUSED) {
        throw_error();
    }
    if (status != CORDON_OK) {
        throw PluginFailure(take_failure());
    }
    if (sink.tables.empty()) {
        throw PluginFailure(block().plugin().label() + " gave no table");
    }
    return std::move(sink.tables);
}

cordon_diagnosis Instance::diagnosis() {
    return extension<cordon_diagnosis>(CORDON_EXTENSION_DIAGNOSIS).value_or(cordon_diagnosis{});
}

cordon_events Instance::events() {
    return extension<cordon_events>(CORDON_EXTENSION_EVENTS).value_or(cordon_events{});
}

std::optional<Instance::Flows> Instance::flows() {
    const auto offered = extension<cordon_flows>(CORDON_EXTENSION_FLOWS);
    if (offered) {
        return Flows{read_flows(block(), layout_, *offered), offered->rates};
    }
    if (services_.has_error()) {
        throw_error();
    }
    return std::nullopt;
}

std::string Instance::explain(const cordon_batch& batch, std::size_t lane, Symptom symptom,
                              std::size_t row) {
    std::string text;
    if (const auto ask = diagnosis().explain) {
        invoke([&](void* self) {
            text = text_of(ask(self, &batch, lane, static_cast<std::uint32_t>(symptom), row));
            return CORDON_OK;
        });
    }
    return printable(text);
}

std::vector<std::string> Instance::unread_names() {
    std::vector<std::string> names;
    if (const auto ask = diagnosis().unread_name) {
        invoke([&](void* self) {
            while (const char* const name = ask(self, names.size())) {
                names.emplace_back(name);
            }
            return CORDON_OK;
        });
    }
    return names;
}

void Instance::log_escape(const std::string& cause) {
    services_.host()->log(services_.host()->self, CORDON_LOG_ERROR, nullptr, cause.c_str());
}

std::string Instance::take_failure() {
    const InputError error = services_.take_error();
    const Plugin& plugin = block().plugin();
    std::string text =
        fmt::format("{} ({}): {}", plugin.label(), plugin.file.filename().string(), error.cause());
    if (!error.remedy().empty()) {
        text += ". " + error.remedy();
    }
    return printable(text);
}

} // namespace cordon

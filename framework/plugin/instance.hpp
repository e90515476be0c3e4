// The host's handle on one instance of a plugin. One thread at a time may use it.
#pragma once

#include "plugin/block.hpp"
#include "plugin/fault.hpp"
#include "plugin/services.hpp"

#include <cordon/abi/diagnosis.h>
#include <cordon/abi/instance.h>
#include <cordon/sdk/flow_table.hpp>
#include <cordon/sdk/layout.hpp>
#include <cordon/sdk/table.hpp>

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace cordon {

/// A plugin could not do its work, although its input was sound. It fails rows, not the study.
class PluginFailure : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Why a run is given up; see <cordon/abi/diagnosis.h>.
enum class Symptom : std::uint8_t {
    below_minimum = CORDON_SYMPTOM_BELOW_MINIMUM,
    not_finite = CORDON_SYMPTOM_NOT_FINITE,
    stiff = CORDON_SYMPTOM_STIFF,
    endless_switching = CORDON_SYMPTOM_ENDLESS_SWITCHING,
};

class Instance {
public:
    /// Throws InputError if the plugin refuses its settings or breaks the ABI's rules.
    Instance(const Block& block, const Environment& environment);
    ~Instance();
    Instance(const Instance&) = delete;
    Instance& operator=(const Instance&) = delete;

    const Block& block() const { return services_.block(); }
    /// Of a dynamic model, policy or objective.
    const Layout& layout() const { return layout_; }
    const cordon_instance& functions() const { return functions_; }

    /// Calls one of the plugin's functions. An exception that it lets out makes the call fail.
    template <class Function, class... Arguments>
    cordon_status invoke(Function function, Arguments... arguments) {
        return call_plugin([&] { return function(functions_.self, arguments...); },
                           [this](const std::string& cause) { log_escape(cause); });
    }

    /// Calls one of the batch functions. Throws PluginFailure.
    void call(cordon_batch_fn function, const cordon_batch& batch, double* out) {
        if (invoke(function, &batch, out) != CORDON_OK) {
            throw PluginFailure(take_failure());
        }
    }

    /// The main table, then any named ones. Throws InputError or PluginFailure.
    std::vector<Table> analyze(const Table& input);

    /// A model's own account of a failed run, with its remedy. Empty if it has none.
    std::string explain(const cordon_batch& batch, std::size_t lane, Symptom symptom,
                        std::size_t row = 0);
    /// The names that the user gave a model, and that its equations never read.
    std::vector<std::string> unread_names();

    /// Its function is null if the model has no events.
    cordon_events events();
    struct Flows {
        FlowTable table;
        cordon_batch_fn rates;
    };
    /// Nothing for a model that gives only derivatives. Throws InputError if it says why it cannot.
    std::optional<Flows> flows();

    /// Throws why the last call failed, as an InputError with its place.
    [[noreturn]] void throw_error() { services_.throw_error(); }
    /// The same on one line, for a row's `error`.
    std::string take_failure();

private:
    template <class Struct>
    std::optional<Struct> extension(const char* id);
    /// Its functions are null if the plugin does not offer the extension.
    cordon_diagnosis diagnosis();
    void log_escape(const std::string& cause);

    Services services_;
    cordon_instance functions_{};
    Layout layout_;
};

} // namespace cordon

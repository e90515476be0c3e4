#include "plugin/services.hpp"

#include "core/cancel.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "plugin/formula_service.hpp"
#include "plugin/program_service.hpp"

#include <utility>

namespace cordon {
namespace {

/// Whether the plugin takes part in runs, and so works in their unit of time.
bool is_timed(const Block& block) {
    return block.plugin().kind != PluginKind::analysis &&
           block.plugin().kind != PluginKind::statistical_model;
}

} // namespace

Services::Services(Block block, Environment environment)
    : block_(std::move(block)), environment_(std::move(environment)),
      formulas_(std::make_unique<FormulaService>(*this)) {
    host_ = {sizeof(cordon_host), environment_.instruction_set, this,
             [](void* self, const char* id) -> const void* {
                 return static_cast<Services*>(self)->extension(detail::text_of(id));
             },
             // A plugin that subtracts it from a date gets days.
             is_timed(block_) && environment_.time_unit != TimeUnit::day ? missing
                                                                         : environment_.start_date,
             [](void* self, std::uint32_t severity, const char* path, const char* message) {
                 static_cast<Services*>(self)->log(severity, path, message);
             },
             [](void* self, const char* path) {
                 auto& services = *static_cast<Services*>(self);
                 return services.guarded<const cordon_table*>(
                     nullptr, [&] { return services.read_table(path); });
             },
             [](void* self) {
                 auto& services = *static_cast<Services*>(self);
                 return services.guarded<const cordon_program*>(nullptr, [&] {
                     services.programs_.push_back(std::make_unique<ProgramService>(services));
                     return services.programs_.back()->get();
                 });
             }};
    values_ = {
        sizeof(cordon_values), 0, this,
        [](void* self, const char* path, double* value) {
            auto& services = *static_cast<Services*>(self);
            return services.guarded<cordon_status>(CORDON_REFUSED, [&] {
                *value = services.evaluate(detail::text_of(path));
                return CORDON_OK;
            });
        },
        [](void* self, const char* name, const char* path, const char** parameter, double* value) {
            auto& services = *static_cast<Services*>(self);
            return services.guarded<cordon_status>(CORDON_REFUSED, [&] {
                *parameter = services.borrow(detail::text_of(name), detail::text_of(path), *value);
                return CORDON_OK;
            });
        }};
    table_reader_ = {
        sizeof(cordon_tables), 0, this,
        [](void* self, const char* path, const char* const* own_keys, std::size_t count) {
            auto& services = *static_cast<Services*>(self);
            return services.guarded<const cordon_table*>(
                nullptr, [&] { return services.read_table(path, {own_keys, count}); });
        }};
    unit_name_ = environment_.calendar().unit_name();
    calendar_ = {sizeof(cordon_calendar),
                 0,
                 this,
                 unit_name_.c_str(),
                 environment_.calendar().per_year(),
                 [](void* self, double date) {
                     return static_cast<Services*>(self)->environment_.calendar().time_of(date);
                 }};
}

Services::~Services() = default;

const void* Services::extension(const std::string& id) {
    if (id == CORDON_EXTENSION_LIMITS) {
        return Limits::service();
    }
    if (id == CORDON_EXTENSION_CALENDAR && is_timed(block_)) {
        return &calendar_;
    }
    if (id == CORDON_EXTENSION_TABLES) {
        return &table_reader_;
    }
    if (id == CORDON_EXTENSION_VALUES) {
        return environment_.values != nullptr ? &values_ : nullptr;
    }
    return id == CORDON_EXTENSION_FORMULAS ? formulas_->get() : nullptr;
}

double Services::evaluate(const std::string& setting) {
    const Node* const node = setting.empty() ? nullptr : find_path(block_.resolved(), setting);
    if (node == nullptr) {
        throw InputError(block_.where(setting), in_quotes(setting) + " must be a number");
    }
    return environment_.values->evaluate(block_.path_of(setting), *node);
}

const char* Services::borrow(const std::string& name, const std::string& setting, double& value) {
    const auto found = environment_.values->borrow(block_.path(), name, block_.where(setting));
    if (!found) {
        return nullptr;
    }
    value = found->second;
    return borrowed_.insert(found->first).first->c_str();
}

void Services::throw_error() {
    if (error_) {
        std::rethrow_exception(std::exchange(error_, nullptr));
    }
    throw InputError(block_.where(), "it failed without saying why");
}

InputError Services::take_error() {
    try {
        throw_error();
    } catch (const InputError& error) {
        return error;
    }
}

void Services::keep(const InputError& error) {
    error_ =
        error.where().source
            ? std::current_exception()
            : std::make_exception_ptr(InputError(block_.where(), error.cause(), error.remedy()));
}

void Services::log(std::uint32_t severity, const char* path, const char* message) {
    const std::string written = detail::text_of(message);
    const std::string text = is_timed(block_) ? environment_.calendar().reworded(written) : written;
    if (severity >= CORDON_LOG_ERROR) {
        const std::size_t end = std::min(text.find('\n'), text.size());
        error_ = std::make_exception_ptr(InputError(block_.where(detail::text_of(path)),
                                                    text.substr(0, end),
                                                    std::string(trim(text.substr(end)))));
    } else if (environment_.notes != nullptr) {
        environment_.notes->add(
            {severity == CORDON_LOG_WARNING ? Severity::warning : Severity::note,
             block_.path() + ": " + text});
    }
}

const cordon_table* Services::read_table(const char* path, std::span<const char* const> own_keys) {
    const std::string setting = detail::text_of(path);
    const Node* const node = setting.empty() ? nullptr : find_path(block_.resolved(), setting);
    if (node == nullptr || !environment_.read_table) {
        throw InputError(block_.where(setting), in_quotes(setting) + " names no table",
                         "Give it the name of a CSV file.");
    }
    Node source = *node;
    for (const char* key : own_keys) {
        source.erase(detail::text_of(key));
    }
    try {
        return views_.emplace_back(*tables_.emplace_back(environment_.read_table(source))).get();
    } catch (const Cancelled&) {
        // The table may come from running another scenario. No exception may unwind through the
        // plugin, so this one is thrown on once the plugin's call has failed.
        error_ = std::current_exception();
        return nullptr;
    }
}

} // namespace cordon

// The rows of a dynamic model, policy or objective. The host uses the same types.
#pragma once

#include <cordon/abi/layout.h>
#include <cordon/sdk/about.hpp>
#include <cordon/sdk/setup.hpp>
#include <cordon/sdk/shapes.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

/// Flags of a state or output, to be joined with `|`. Figures and warnings follow from them.
inline constexpr std::uint32_t counts_susceptible = CORDON_VARIABLE_SUSCEPTIBLE;
inline constexpr std::uint32_t counts_infected = CORDON_VARIABLE_INFECTED;
inline constexpr std::uint32_t untraced = CORDON_VARIABLE_DETAIL;
/// For a state that no derivative reads, such as the dead. The solver then does less work.
inline constexpr std::uint32_t tally = CORDON_VARIABLE_TALLY;
/// For an output that keeps one value throughout a run. A metric may name it without `final`.
inline constexpr std::uint32_t unchanging = CORDON_VARIABLE_FIXED;

/// The values that a parameter may take: a Range, `{minimum, maximum}`, `any_level` or `any_day`.
struct Domain {
    Range range;
    std::uint32_t flags = 0;

    constexpr Domain(Range values, std::uint32_t kind = 0) : range(values), flags(kind) {}
    constexpr Domain(double minimum, double maximum) : range{minimum, maximum} {}
};

/// Whatever the control that the policy drives may be.
inline constexpr Domain any_level{any_number, CORDON_VARIABLE_LEVEL};
/// A day of the run, which users may write as a date.
inline constexpr Domain any_day{non_negative, CORDON_VARIABLE_DAY};

/// See CORDON_COMBINE_REMAINDER and the constants after it.
enum class Combine : std::uint8_t {
    remainder = CORDON_COMBINE_REMAINDER,
    sum = CORDON_COMBINE_SUM,
    product = CORDON_COMBINE_PRODUCT,
    max = CORDON_COMBINE_MAX,
    min = CORDON_COMBINE_MIN,
};

/// One named row; see `cordon_variable`.
struct Variable {
    std::string name;
    std::string title{};
    std::string unit{};
    std::uint32_t flags = 0;
    std::string expression{};
    double value = 0;
    Range range = non_negative;
    Combine combine = Combine::remainder;
};

/// A control that a model reads.
inline Variable control(std::string name, std::string title, double neutral, Range range,
                        Combine combine) {
    return {std::move(name), std::move(title), {}, 0, {}, neutral, range, combine};
}

/// The control that the general policies drive unless told otherwise.
inline Variable mitigation() {
    return control("mitigation", "Cut in transmission", 0, share, Combine::remainder);
}

/// A column of the results. A model lists them in `static constexpr std::array metrics`.
struct Metric {
    const char* name;
    const char* expression;
    const char* title = "";
    const char* unit = "";
};

/// A constructor from `(const Setup&, Layout&)` gets the declared rows here, and may add more.
struct Layout {
    std::vector<Variable> parameters;
    std::vector<Variable> states;
    std::vector<Variable> controls;
    std::vector<Variable> signals;
    std::vector<Variable> outputs;
    std::vector<Variable> metrics;
    std::size_t memory_count = 0;
    std::size_t indicator_count = 0;
    bool daily = false;
    bool continuous = false;
    double horizon = 0;
    RowShapes shapes{};
    bool any_time_unit = false; ///< The model follows `Setup::time_unit`, in its titles too.

    /// Adds a number that studies may vary, under its path in the settings. Returns its row.
    std::size_t add_parameter(std::string path, double value, Domain domain, std::string title = {},
                              std::string unit = {}) {
        parameters.push_back({std::move(path),
                              std::move(title),
                              std::move(unit),
                              domain.flags,
                              {},
                              value,
                              domain.range});
        return parameters.size() - 1;
    }
    std::size_t add_parameter(const Value& setting, Domain domain, std::string title = {},
                              std::string unit = {}) {
        return add_parameter(setting.path(), setting.number(), domain, std::move(title),
                             std::move(unit));
    }
    /// For a plugin with expressions of its own: the row of a parameter that follows the scenario's
    /// value `name`, if there is one. `path` is the setting that reads it.
    std::optional<std::size_t> borrow(const Setup& setup, const std::string& name,
                                      const std::string& path) {
        const auto* const values =
            detail::host_extension<cordon_values>(&setup.host(), CORDON_EXTENSION_VALUES);
        const char* parameter = nullptr;
        double value = missing;
        if (values != nullptr && values->borrow(values->self, name.c_str(), path.c_str(),
                                                &parameter, &value) != CORDON_OK) {
            throw detail::AlreadyLogged();
        }
        if (parameter == nullptr) {
            return std::nullopt;
        }
        const auto known = std::ranges::find(parameters, parameter, &Variable::name);
        return known != parameters.end() ? static_cast<std::size_t>(known - parameters.begin())
                                         : add_parameter(parameter, value, any_number);
    }
};

namespace detail {

/// Shows a layout to the host. The layout must outlive it.
class LayoutView {
public:
    explicit LayoutView(const Layout& layout) {
        const std::uint32_t daily = layout.daily ? CORDON_LAYOUT_DAILY : 0;
        const std::uint32_t continuous = layout.continuous ? CORDON_LAYOUT_CONTINUOUS : 0;
        const std::uint32_t any_unit = layout.any_time_unit ? CORDON_LAYOUT_ANY_TIME_UNIT : 0;
        view_ = {sizeof(cordon_layout),
                 daily | continuous | any_unit,
                 show(layout.parameters, lists_[0]),
                 show(layout.states, lists_[1]),
                 show(layout.controls, lists_[2]),
                 show(layout.signals, lists_[3]),
                 show(layout.outputs, lists_[4]),
                 show(layout.metrics, lists_[5]),
                 layout.memory_count,
                 layout.indicator_count,
                 layout.horizon};
    }
    LayoutView(const LayoutView&) = delete;
    LayoutView& operator=(const LayoutView&) = delete;

    const cordon_layout* get() const { return &view_; }

private:
    [[gnu::noinline]] static cordon_variables show(const std::vector<Variable>& variables,
                                                   std::vector<cordon_variable>& list) {
        for (const Variable& row : variables) {
            const std::uint32_t above = row.range.above_minimum ? CORDON_VARIABLE_ABOVE_MINIMUM : 0;
            list.push_back({sizeof(cordon_variable), row.flags | above, row.name.c_str(),
                            row.title.c_str(), row.unit.c_str(), row.value, row.range.minimum,
                            row.range.maximum, row.expression.c_str(),
                            static_cast<std::uint32_t>(row.combine), 0});
        }
        return {list.data(), list.size()};
    }

    std::array<std::vector<cordon_variable>, 6> lists_;
    cordon_layout view_{};
};

} // namespace detail
} // namespace cordon

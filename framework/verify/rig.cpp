#include "verify/rig.hpp"

#include "core/lanes.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace cordon::verify {
namespace {

// A NaN that no arithmetic makes. It fills the margins, and the rows that are yet to be written.
constexpr std::uint64_t unwritten = 0x7ff8'c0d0'c0d0'c0d0;
constexpr std::size_t margin_rows = 16;

std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

} // namespace

/// Rows laid out [row][lane], between two margins.
class Rig::Bank {
public:
    Bank(const char* name, std::size_t rows, std::size_t lanes)
        : name_(name), rows_(rows), lanes_(lanes),
          cells_((rows + 2 * margin_rows) * lanes, std::bit_cast<double>(unwritten)) {}

    double* data() { return cells_.data() + margin_rows * lanes_; }
    double& at(std::size_t row, std::size_t lane) { return data()[row * lanes_ + lane]; }
    void clear(std::size_t lane) {
        for (std::size_t row = 0; row < rows_; ++row) {
            at(row, lane) = 0;
        }
    }

    /// Only the lanes from `first` to before `last` may differ from `before`.
    void check(const Bank& before, const char* function, std::size_t first,
               std::size_t last) const {
        for (std::size_t index = 0; index < cells_.size(); ++index) {
            if (bits_of(cells_[index]) == bits_of(before.cells_[index])) {
                continue;
            }
            if (index / lanes_ < margin_rows || index / lanes_ >= margin_rows + rows_) {
                throw Breach(
                    fmt::format("{} writes outside the {} rows of {}", function, rows_, name_));
            }
            if (index % lanes_ < first || index % lanes_ >= last) {
                throw Breach(
                    first == last
                        ? fmt::format("{} changes {}, which it may only read", function, name_)
                        : fmt::format("{} writes to another lane of {}", function, name_));
            }
        }
    }

private:
    const char* name_;
    std::size_t rows_;
    std::size_t lanes_;
    LaneArray cells_;
};

namespace {

/// `value` moved a little for each run, within `range`.
double varied(double value, const Range& range, double share) {
    const double step = share * (value != 0 ? std::abs(value) : 1);
    if (in_range(range, value + step)) {
        return value + step;
    }
    return in_range(range, value - step) ? value - step : value;
}

std::vector<std::string> names_of(const char* what, const std::vector<Variable>& rows) {
    std::vector<std::string> names;
    names.reserve(rows.size());
    for (const Variable& row : rows) {
        names.push_back(fmt::format("{} {}", what, in_quotes(row.name)));
    }
    return names;
}

} // namespace

Rig::Rig(const Examination& exam, Instance& instance, const Runs& runs)
    : exam_(exam), instance_(instance), layout_(instance.layout()),
      kind_(instance.block().plugin().kind), lanes_(runs.size()),
      inputs_(kind_ == PluginKind::dynamic_model ? layout_.controls : layout_.signals),
      banks_{Bank("the times", 1, lanes_),
             Bank("the parameters", layout_.parameters.size(), lanes_),
             Bank("the states", layout_.states.size(), lanes_),
             Bank("the inputs", inputs_.size(), lanes_),
             Bank("the memory", layout_.memory_count, lanes_)} {
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
        load(lane, runs[lane]);
    }
}

Rig::~Rig() = default;

double& Rig::time(std::size_t lane) { return banks_[times].at(0, lane); }
double Rig::state(std::size_t row, std::size_t lane) { return banks_[states].at(row, lane); }

/// Makes `call(batch)`, which may change only `lane` of the banks in `writable`.
template <class Call>
cordon_status Rig::watch(const char* function, std::initializer_list<Role> writable,
                         std::size_t lane, Call call) {
    const cordon_batch batch{sizeof(cordon_batch),
                             0,
                             lanes_,
                             banks_[times].data(),
                             banks_[parameters].data(),
                             banks_[states].data(),
                             banks_[inputs].data(),
                             banks_[memory].data()};
    const auto before = banks_;
    const cordon_status status = exam_.call(function, [&] { return call(batch); });
    for (const Role role : {times, parameters, states, inputs, memory}) {
        const bool allowed = std::ranges::count(writable, role) > 0;
        banks_[role].check(before[role], function, lane, allowed ? lane + 1 : lane);
    }
    return status;
}

void Rig::load(std::size_t lane, std::size_t run) {
    const auto number = static_cast<double>(run == wild_run ? 0 : run);
    // Parameters that are each in range may still be refused together.
    if (start(lane, number) != CORDON_OK && start(lane, 0) != CORDON_OK) {
        throw PluginFailure(instance_.take_failure());
    }
    banks_[times].at(0, lane) = 7 * number;
    // Some people go into every compartment, so that every flow runs.
    double people = 0;
    for (std::size_t row = 0; row < layout_.states.size(); ++row) {
        people += std::abs(banks_[states].at(row, lane));
    }
    for (std::size_t row = 0; row < layout_.states.size(); ++row) {
        banks_[states].at(row, lane) +=
            0.01 * number * people / static_cast<double>(layout_.states.size());
    }
    for (std::size_t row = 0; row < inputs_.size(); ++row) {
        banks_[inputs].at(row, lane) =
            kind_ == PluginKind::dynamic_model
                ? varied(inputs_[row].value, inputs_[row].range, 0.03 * number)
                : 0.05 * (number + 1) * (1 + 0.1 * static_cast<double>(row));
    }
    update(lane);
    if (run == wild_run) {
        for (std::size_t row = 0; row < layout_.states.size(); ++row) {
            banks_[states].at(row, lane) = row % 2 == 0 ? missing : -infinity;
        }
        for (std::size_t row = 0; row < inputs_.size(); ++row) {
            banks_[inputs].at(row, lane) = missing;
        }
    }
}

Readings Rig::read() {
    const cordon_instance& functions = instance_.functions();
    Readings readings;
    if (kind_ == PluginKind::dynamic_model) {
        const char* const what = layout_.daily ? "the next value of" : "the derivative of";
        read("evaluate", functions.evaluate, names_of(what, layout_.states), false, readings);
    } else if (kind_ == PluginKind::policy) {
        read("evaluate", functions.evaluate, names_of("the control", layout_.controls), true,
             readings);
    } else {
        read("evaluate", functions.evaluate, {"the loss"}, false, readings);
    }
    read("outputs", functions.outputs, names_of("the output", layout_.outputs), false, readings);
    std::vector<std::string> indicators;
    indicators.reserve(layout_.indicator_count);
    for (std::size_t row = 0; row < layout_.indicator_count; ++row) {
        indicators.push_back(fmt::format("indicator {}", row));
    }
    read("indicators", functions.indicators, indicators, true, readings);
    return readings;
}

Readings Rig::read_rates(const Instance::Flows& flows) {
    std::vector<std::string> names;
    names.reserve(flows.table.flows.size());
    for (const FlowTable::Flow& flow : flows.table.flows) {
        names.push_back("the rate of " + in_quotes(flow.name));
    }
    Readings readings;
    read("rates", flows.rates, names, false, readings);
    return readings;
}

cordon_status Rig::start(std::size_t lane, double number) {
    for (std::size_t row = 0; row < layout_.parameters.size(); ++row) {
        const Variable& parameter = layout_.parameters[row];
        banks_[parameters].at(row, lane) = varied(parameter.value, parameter.range, 0.01 * number);
    }
    for (const Role role : {times, states, inputs, memory}) {
        banks_[role].clear(lane);
    }
    const cordon_instance& functions = instance_.functions();
    if (functions.start == nullptr) {
        return CORDON_OK;
    }
    return watch("start", {states, memory}, lane, [&](const cordon_batch& batch) {
        return functions.start(functions.self, &batch, lane, banks_[states].data());
    });
}

double Rig::update(std::size_t lane) {
    const cordon_instance& functions = instance_.functions();
    if (functions.update == nullptr) {
        return infinity;
    }
    double next_time = infinity;
    if (watch("update", {memory}, lane, [&](const cordon_batch& batch) {
            return functions.update(functions.self, &batch, lane, &next_time);
        }) != CORDON_OK) {
        throw PluginFailure(instance_.take_failure());
    }
    if (std::isnan(next_time)) {
        throw Breach("update gives NaN as the time of its next call");
    }
    return next_time;
}

const char* Rig::fire(const cordon_events& events, std::size_t lane,
                      const cordon_event_sink& sink) {
    const char* name = nullptr;
    if (watch("fire", {memory}, lane, [&](const cordon_batch& batch) {
            return events.fire(instance_.functions().self, &batch, lane, &sink, &name);
        }) != CORDON_OK) {
        throw PluginFailure(instance_.take_failure());
    }
    return name;
}

void Rig::read(const char* name, cordon_batch_fn function, const std::vector<std::string>& rows,
               bool may_be_infinite, Readings& readings) {
    if (rows.empty()) {
        return;
    }
    const Bank blank("its result", rows.size(), lanes_);
    Bank out = blank;
    if (watch(name, {}, 0, [&](const cordon_batch& batch) {
            return function(instance_.functions().self, &batch, out.data());
        }) != CORDON_OK) {
        throw PluginFailure(instance_.take_failure());
    }
    out.check(blank, name, 0, lanes_);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const double* const cells = &out.at(row, 0);
        // Arithmetic passes a NaN's bits on, so a read beyond a bank ends here too.
        if (std::any_of(cells, cells + lanes_,
                        [](double cell) { return bits_of(cell) == unwritten; })) {
            throw Breach(fmt::format("{} does not set {} in every lane, or computes it from a "
                                     "row that was never set",
                                     name, rows[row]));
        }
        readings.push_back({rows[row], may_be_infinite, {cells, cells + lanes_}});
    }
}

void compare(const Readings& expected, const Readings& found, const Runs& runs, const char* when,
             double tolerance) {
    for (std::size_t row = 0; row < expected.size(); ++row) {
        double size = 0;
        for (const double value : expected[row].lanes) {
            size = std::isfinite(value) ? std::max(size, std::abs(value)) : size;
        }
        for (std::size_t lane = 0; lane < runs.size(); ++lane) {
            if (runs[lane] == wild_run) {
                continue;
            }
            const double before = expected[row].lanes[runs[lane]];
            const double now = found[row].lanes[lane];
            if (!same_number(before, now) &&
                !(std::abs(before - now) <= tolerance * (size + tolerance))) {
                throw Breach(fmt::format("{} changes from {} to {} {}", expected[row].name, before,
                                         now, when));
            }
        }
    }
}

} // namespace cordon::verify

// Calls the functions of a dynamic model, policy or objective, and watches what each one writes.
#pragma once

#include "verify/examination.hpp"

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

namespace cordon::verify {

/// A lane holds one of a series of made-up runs. Run 0 has the defaults on day 0; each later one
/// has other parameters, states and inputs, on a later day. A wild run is like a trial step that
/// has gone wrong: its states and inputs are not finite.
inline constexpr std::size_t wild_run = 1000;

/// One row that a function wrote.
struct Reading {
    std::string name; ///< As `the derivative of "S"`.
    bool may_be_infinite;
    std::vector<double> lanes;
};

using Runs = std::vector<std::size_t>;
using Readings = std::vector<Reading>;

/// The tolerance for results that may round differently.
inline constexpr double nine_digits = 1e-9;

/// Each call throws Breach if the plugin writes where it must not, or leaves a row unwritten, and
/// PluginFailure if it fails.
class Rig {
public:
    /// Starts and updates `runs`, one a lane.
    Rig(const Examination& exam, Instance& instance, const Runs& runs);
    ~Rig();
    Rig(const Rig&) = delete;
    Rig& operator=(const Rig&) = delete;

    /// Calls `evaluate`, `outputs` and `indicators`.
    Readings read();
    Readings read_rates(const Instance::Flows& flows);
    /// Returns the time of the next update.
    double update(std::size_t lane);
    /// Returns the name of the event that was due, or null.
    const char* fire(const cordon_events& events, std::size_t lane, const cordon_event_sink& sink);

    double& time(std::size_t lane);
    double state(std::size_t row, std::size_t lane);

private:
    class Bank;
    enum Role : std::uint8_t { times, parameters, states, inputs, memory };

    template <class Call>
    cordon_status watch(const char* function, std::initializer_list<Role> writable,
                        std::size_t lane, Call call);
    void load(std::size_t lane, std::size_t run);
    cordon_status start(std::size_t lane, double number);
    void read(const char* name, cordon_batch_fn function, const std::vector<std::string>& rows,
              bool may_be_infinite, Readings& readings);

    const Examination& exam_;
    Instance& instance_;
    const Layout& layout_;
    PluginKind kind_;
    std::size_t lanes_;
    const std::vector<Variable>& inputs_;
    std::vector<Bank> banks_; ///< By Role.
};

inline Readings take_readings(const Examination& exam, Instance& instance, const Runs& runs) {
    return Rig(exam, instance, runs).read();
}

/// `expected` has run n in lane n. Differences up to `tolerance` times a row's size are let pass.
void compare(const Readings& expected, const Readings& found, const Runs& runs, const char* when,
             double tolerance = 0);

/// The rules of a dynamic model's shapes, flows and events. `expected` has the readings of `runs`.
void examine_extensions(const Examination& exam, Instance& instance, const Runs& runs,
                        const Readings& expected);

} // namespace cordon::verify

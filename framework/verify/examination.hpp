// The child's side of a verification: it goes through the rules, and tells the parent as it goes.
#pragma once

#include "plugin/fault.hpp"
#include "plugin/instance.hpp"
#include "plugin/isolation.hpp"
#include "verify/verify.hpp"

#include <functional>
#include <stdexcept>
#include <string>

namespace cordon::verify {

/// The plugin has broken the rule at hand.
class Breach : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The rule at hand, and so those after it, cannot be tried. The text says what would let it be.
class Obstacle : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A message to the parent starts with one of these letters, or with the digit of a Verdict.
inline constexpr char starts_rule = 'R';
inline constexpr char enters_function = 'F';

class Examination {
public:
    explicit Examination(Tell tell) : tell_(std::move(tell)) {}

    /// `check` throws a Breach or an Obstacle, which ends the examination, or else passes.
    void rule(const std::string& text, const std::function<void()>& check) const {
        tell_(starts_rule + text);
        check();
        conclude(Verdict::passed, "");
    }
    /// Names the plugin's function that is about to be called, in case it does not return.
    void entering(const std::string& function) const { tell_(enters_function + function); }
    /// Calls the plugin's `function`, from which no exception may come.
    template <class Call>
    cordon_status call(const std::string& function, Call work) const {
        entering(function);
        return call_plugin(
            work, [&](const std::string& cause) { throw Breach("in " + function + ", " + cause); });
    }
    void conclude(Verdict verdict, const std::string& detail) const {
        tell_(std::to_string(static_cast<int>(verdict)) + detail);
    }

private:
    Tell tell_;
};

/// Equal, or both NaN.
inline bool same_number(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

/// The rules of a dynamic model, policy or objective.
void examine_lanes(const Examination& exam, const Block& block, const Environment& environment);
/// The rules of a statistical model or an analysis.
void examine_tables(const Examination& exam, const Block& block, const Environment& environment,
                    const Table& input);

} // namespace cordon::verify

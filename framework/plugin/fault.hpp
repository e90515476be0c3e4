// What the host makes of a plugin that breaks the ABI's rules.
#pragma once

#include "core/error.hpp"

#include <cordon/abi/base.h>

#include <stdexcept>
#include <string>

namespace cordon {

/// A plugin broke the rules, or failed, as its instance was made.
class PluginFault : public InputError {
    using InputError::InputError;
};

/// Makes a call to a plugin. The ABI lets no exception out; if one comes anyway, `escaped` is given
/// the cause, and the call has failed.
template <class Call, class Escaped>
cordon_status call_plugin(Call call, Escaped escaped) {
    try {
        return call();
    } catch (const std::exception& error) {
        escaped(std::string("it let an exception cross the ABI: ") + error.what());
    } catch (...) {
        escaped(std::string("it let an exception cross the ABI"));
    }
    return CORDON_FAILED;
}

} // namespace cordon

#include "crash.hpp"

#include <dlfcn.h>
#include <unistd.h>
#include <unwind.h>

#include <csignal>
#include <cstring>
#include <initializer_list>

namespace cordon {
namespace {

/// Stops at the innermost frame that lies in a plugin, and keeps that library's file name.
_Unwind_Reason_Code look_for_plugin(_Unwind_Context* frame, void* found) {
    Dl_info library{};
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the unwinder gives an address as a number.
    if (dladdr(reinterpret_cast<void*>(_Unwind_GetIP(frame)), &library) != 0) {
        void* const handle = dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
        if (handle != nullptr && dlsym(handle, "cordon_entry") != nullptr) {
            *static_cast<const char**>(found) = library.dli_fname;
            return _URC_NORMAL_STOP;
        }
    }
    return _URC_NO_REASON;
}

void say_last(std::initializer_list<const char*> parts) {
    for (const char* part : parts) {
        [[maybe_unused]] const auto written = write(STDERR_FILENO, part, std::strlen(part));
    }
}

extern "C" void on_crash(int signal) {
    // Unwinding is not signal-safe, and may wait on a lock that the crash left. The alarm ends
    // that.
    alarm(2);
    const char* plugin = nullptr;
    _Unwind_Backtrace(look_for_plugin, static_cast<void*>(&plugin));
    if (plugin != nullptr) {
        say_last({plugin, ": this plugin crashed\n  To look for the fault, "
                          "run: cordon verify LIBRARY\n"});
    }
    std::raise(signal);
}

} // namespace

void explain_crashes() {
    struct sigaction action{};
    action.sa_handler = on_crash;
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
        // A handler that is there already, such as a sanitizer's, gives a fuller report.
        if (struct sigaction before{};
            sigaction(signal, nullptr, &before) == 0 && before.sa_handler == SIG_DFL) {
            sigaction(signal, &action, nullptr);
        }
    }
}

} // namespace cordon

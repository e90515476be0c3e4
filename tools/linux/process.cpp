#include "linux/process.hpp"

#include <dlfcn.h>
#include <sched.h>

#include <algorithm>
#include <thread>

namespace cordon {

std::filesystem::path program_file() { return std::filesystem::canonical("/proc/self/exe"); }

std::filesystem::path library_file() {
    Dl_info facts{};
    dladdr(reinterpret_cast<const void*>(&library_file), &facts);
    std::error_code ignored;
    return std::filesystem::canonical(facts.dli_fname != nullptr ? facts.dli_fname : "", ignored);
}

std::size_t usable_cores() {
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0) {
        return static_cast<std::size_t>(CPU_COUNT(&cores));
    }
    return std::max(1U, std::thread::hardware_concurrency());
}

} // namespace cordon

#include "table/system_library.hpp"

#include "core/error.hpp"

#include <dlfcn.h>

namespace cordon {

SystemLibrary::SystemLibrary(const char* file, const std::string& purpose)
    : handle_(dlopen(file, RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr) {
        throw InputError({}, std::string("cannot load ") + file + ", needed to " + purpose,
                         std::string("Install it with your package manager.\n") + dlerror());
    }
}

void* SystemLibrary::find(const char* symbol) const {
    void* address = dlsym(handle_, symbol);
    if (address == nullptr) {
        throw InputError({}, dlerror(), "Install a later version of that library.");
    }
    return address;
}

} // namespace cordon

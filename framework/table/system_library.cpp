#include "table/system_library.hpp"

#include "core/error.hpp"

#include <dlfcn.h>

namespace cordon {

SystemLibrary::SystemLibrary(const char* file, const std::string& purpose)
    : handle_(dlopen(file, RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr) {
        const std::string reason = dlerror();
        // A Python wheel has a module of this name, which links to the wheel's own copy.
        handle_ = dlopen((std::string("cordon-") + file).c_str(), RTLD_NOW | RTLD_LOCAL);
        if (handle_ != nullptr) {
            return;
        }
        throw InputError({}, std::string("cannot load ") + file + ", needed to " + purpose,
                         "Install it with your package manager.\n" + reason);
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

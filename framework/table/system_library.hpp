// A system library that is loaded only when a run needs it. Linking libarchive and libcurl would
// load some forty others at every start of the program, which takes longer than a small study.
#pragma once

#include <string>

namespace cordon {

class SystemLibrary {
public:
    /// The library then stays loaded. `purpose` ends the sentence "cannot load X, needed to ...".
    SystemLibrary(const char* file, const std::string& purpose);

    void* find(const char* symbol) const;

private:
    void* handle_;
};

/// Declares a member that points to the function `name` of the member `library`.
#define CORDON_IMPORT(name)                                                                        \
    decltype(&::name) name /* NOLINT(bugprone-macro-parentheses) */ =                              \
        reinterpret_cast<decltype(&::name)>(library.find(#name))

} // namespace cordon

#include "targets.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>

namespace cordon::fuzz {

void run(std::string_view target, std::string_view bytes) {
    static const std::map<std::string_view, void (*)(std::string_view)> targets{
        {"scenario", scenario}, {"study", study}, {"expression", expression},
        {"table", table},       {"dates", dates}, {"piece", piece}};
    accepted([&] { targets.at(target)(bytes); });
}

const Registry& registry() {
    static const Registry shipped(std::array{std::filesystem::path(CORDON_SHIPPED_PLUGINS)});
    return shipped;
}

} // namespace cordon::fuzz

// NOLINTBEGIN(readability-identifier-naming): libFuzzer chooses these names.
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
    // The fuzzer sees the coverage of only those libraries that are loaded before it starts.
    cordon::fuzz::registry();
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    static const char* const target = std::getenv("CORDON_FUZZ_TARGET");
    cordon::fuzz::run(target != nullptr ? target : "scenario",
                      {reinterpret_cast<const char*>(bytes), size});
    return 0;
}
// NOLINTEND(readability-identifier-naming)

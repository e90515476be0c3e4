#include "core/lanes.hpp"

#include <array>

namespace cordon {

std::uint32_t best_instruction_set() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
        return wide ? CORDON_ISA_AVX512 : CORDON_ISA_AVX2;
    }
#endif
    return CORDON_ISA_PORTABLE;
}

std::string_view instruction_set_name(std::uint32_t instruction_set) {
    constexpr std::array<std::string_view, 3> names{"portable", "avx2", "avx512"};
    return names.at(instruction_set);
}

} // namespace cordon

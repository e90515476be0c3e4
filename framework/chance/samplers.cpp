#include "chance/samplers.hpp"

#include <cordon/abi/host.h>

namespace cordon::chance {

// Each is defined in vector/, by a file that is compiled for its instruction set.
extern const Samplers portable_samplers;
extern const Samplers avx2_samplers;
extern const Samplers avx512_samplers;

const Samplers& samplers_for([[maybe_unused]] std::uint32_t instruction_set) {
#if defined(__x86_64__)
    if (instruction_set >= CORDON_ISA_AVX512) {
        return avx512_samplers;
    }
    if (instruction_set == CORDON_ISA_AVX2) {
        return avx2_samplers;
    }
#endif
    return portable_samplers;
}

} // namespace cordon::chance

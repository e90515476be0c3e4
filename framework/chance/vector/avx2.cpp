#if defined(__x86_64__)
#include "chance/vector/draw.hpp"

namespace cordon::chance {

extern const Samplers avx2_samplers = compiled_samplers;

} // namespace cordon::chance
#endif

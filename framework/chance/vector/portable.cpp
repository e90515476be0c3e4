#include "chance/vector/draw.hpp"

namespace cordon::chance {

extern const Samplers portable_samplers = compiled_samplers;

} // namespace cordon::chance

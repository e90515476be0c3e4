#if defined(__x86_64__)
#include "chance/vector/draw.hpp"
#include "chance/vector/events.hpp"

namespace cordon::chance {

extern const Samplers avx2_samplers{binomial_by_hazard, binomial_by_odds, poisson, exponential,
                                    next_events};

} // namespace cordon::chance
#endif

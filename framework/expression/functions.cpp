#include "expression/functions.hpp"

#include "expression/arithmetic.hpp"
#include "expression/vectors.hpp"

#include <sleef.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

// SLEEF's functions whose names have `cinz` (without fused multiply-add) or `finz` (with it) give
// the same bits with any width of vector, whatever the other lanes hold. The rest do not.

#if defined(__x86_64__)
// sleef.h declares these only if the whole file is compiled for their instructions.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
[[gnu::target("avx2,fma")]] __m256d Sleef_finz_log10d4_u10avx2(__m256d);
[[gnu::target("avx2,fma")]] __m256d Sleef_finz_tanhd4_u35avx2(__m256d);
[[gnu::target("avx2,fma")]] __m256d Sleef_finz_powd4_u10avx2(__m256d, __m256d);
[[gnu::target("avx512f")]] __m512d Sleef_finz_log10d8_u10avx512f(__m512d);
[[gnu::target("avx512f")]] __m512d Sleef_finz_tanhd8_u35avx512f(__m512d);
[[gnu::target("avx512f")]] __m512d Sleef_finz_powd8_u10avx512f(__m512d, __m512d);
}
// NOLINTEND(readability-identifier-naming)
#endif

namespace cordon {
namespace {

constexpr std::size_t chunk_size = CORDON_LANE_MULTIPLE;
using Chunk = std::array<double, chunk_size>;

// Each of these takes a chunk through log10, tanh or power.

void by_sleef(PortableVectors, Operation operation, const double* a, const double* b, double* out) {
#if defined(__x86_64__)
    for (std::size_t i = 0; i < chunk_size; i += 2) {
        const __m128d x = _mm_loadu_pd(a + i);
        _mm_storeu_pd(out + i, operation == Operation::log10 ? Sleef_cinz_log10d2_u10sse2(x)
                               : operation == Operation::tanh
                                   ? Sleef_cinz_tanhd2_u35sse2(x)
                                   : Sleef_cinz_powd2_u10sse2(x, _mm_loadu_pd(b + i)));
    }
#else
    for (std::size_t i = 0; i < chunk_size; ++i) {
        out[i] = operation == Operation::log10  ? Sleef_cinz_log10d1_u10purec(a[i])
                 : operation == Operation::tanh ? Sleef_cinz_tanhd1_u35purec(a[i])
                                                : Sleef_cinz_powd1_u10purec(a[i], b[i]);
    }
#endif
}

#if defined(__x86_64__)
[[gnu::target("avx2,fma")]] void by_sleef(Avx2Vectors, Operation operation, const double* a,
                                          const double* b, double* out) {
    for (std::size_t i = 0; i < chunk_size; i += 4) {
        const __m256d x = _mm256_loadu_pd(a + i);
        _mm256_storeu_pd(out + i, operation == Operation::log10 ? Sleef_finz_log10d4_u10avx2(x)
                                  : operation == Operation::tanh
                                      ? Sleef_finz_tanhd4_u35avx2(x)
                                      : Sleef_finz_powd4_u10avx2(x, _mm256_loadu_pd(b + i)));
    }
}

[[gnu::target("avx512f")]] void by_sleef(Avx512Vectors, Operation operation, const double* a,
                                         const double* b, double* out) {
    const __m512d x = _mm512_loadu_pd(a);
    _mm512_storeu_pd(out, operation == Operation::log10 ? Sleef_finz_log10d8_u10avx512f(x)
                          : operation == Operation::tanh
                              ? Sleef_finz_tanhd8_u35avx512f(x)
                              : Sleef_finz_powd8_u10avx512f(x, _mm512_loadu_pd(b)));
}
#endif

/// The SDK's polynomial, which machine code repeats step by step. SLEEF takes the huge angles.
template <class Vectors, bool Cosine>
CORDON_INLINE void wave_of(const double* angles, double* out) {
    DoubleArithmetic<Vectors::fused> arithmetic;
    Chunk values;
    std::size_t huge = 0;
    for_vector([&](std::size_t i) { values[i] = detail::wave<Cosine>(arithmetic, angles[i]); });
    for_vector([&](std::size_t i) { huge += std::abs(angles[i]) > detail::widest_angle ? 1 : 0; });
    for (std::size_t i = 0; huge > 0 && i < chunk_size; ++i) {
        if (std::abs(angles[i]) > detail::widest_angle) {
            values[i] = Cosine ? Sleef_cinz_cosd1_u10purec(angles[i])
                               : Sleef_cinz_sind1_u10purec(angles[i]);
        }
    }
    std::memcpy(out, values.data(), sizeof(values));
}

template <class Vectors>
CORDON_INLINE void apply_to_chunk(Operation operation, const double* a, const double* b,
                                  double* out) {
    switch (operation) {
    case Operation::sin: return wave_of<Vectors, false>(a, out);
    case Operation::cos: return wave_of<Vectors, true>(a, out);
    case Operation::exp: return for_vector([&](std::size_t i) { out[i] = cordon::exp(a[i]); });
    case Operation::log: return for_vector([&](std::size_t i) { out[i] = cordon::log(a[i]); });
    case Operation::round: return for_vector([&](std::size_t i) { out[i] = std::round(a[i]); });
    default: return by_sleef(Vectors(), operation, a, b, out);
    }
}

bool has_same_bits(const void* a, const void* b, std::size_t count) {
    return std::memcmp(a, b, count * sizeof(double)) == 0;
}

/// Makes `last` equal to `values`, and returns whether any bit of it has changed.
template <class Count>
CORDON_INLINE bool renew(double* last, const double* values, Count count) {
    std::uint64_t changes = 0;
    for (std::size_t i = 0; i < count; ++i) {
        changes |= std::bit_cast<std::uint64_t>(last[i]) ^ std::bit_cast<std::uint64_t>(values[i]);
    }
    if (changes != 0) {
        std::memcpy(last, values, count * sizeof(double));
    }
    return changes != 0;
}

template <class Count>
CORDON_INLINE bool is_stale(const FunctionCall& call, std::size_t first, Count count) {
    if (call.last == nullptr) {
        return true;
    }
    const bool stale = renew(call.last + first, call.a + first, count);
    return (operand_count(call.operation) > 1 &&
            renew(call.last + call.count + first, call.b + first, count)) ||
           stale;
}

} // namespace

void apply_function(const FunctionCall& call, std::uint32_t instruction_set) {
    if (call.last != nullptr && has_same_bits(call.last, call.a, call.count) &&
        (operand_count(call.operation) == 1 ||
         has_same_bits(call.last + call.count, call.b, call.count))) {
        return;
    }
    with_vectors(instruction_set, [&]<class Vectors>(Vectors) {
        // A last, short chunk is padded, so that it takes the very instructions of the others.
        std::array<Chunk, 2> padded;
        for (std::size_t first = 0; first < call.count; first += chunk_size) {
            const std::size_t left = call.count - first;
            const bool is_short = left < chunk_size;
            if (!(is_short
                      ? is_stale(call, first, left)
                      : is_stale(call, first, std::integral_constant<std::size_t, chunk_size>()))) {
                continue;
            }
            for (std::size_t i = 0; is_short && i < chunk_size; ++i) {
                padded[0][i] = call.a[first + std::min(i, left - 1)];
                padded[1][i] = call.b[first + std::min(i, left - 1)];
            }
            apply_to_chunk<Vectors>(call.operation, is_short ? padded[0].data() : call.a + first,
                                    is_short ? padded[1].data() : call.b + first,
                                    is_short ? padded[0].data() : call.result + first);
            if (is_short) {
                std::copy_n(padded[0].begin(), left, call.result + first);
            }
        }
    });
}

std::optional<std::pair<double, double>> split_inverse(double y) {
    constexpr std::uint64_t last_bits = (1U << 21U) - 1;
    if (!(std::abs(y) > 0x1p-60 && std::abs(y) < 0x1p60) ||
        (std::bit_cast<std::uint64_t>(y) & last_bits) != 0) {
        return std::nullopt;
    }
    // Both parts are kept from zero, so that an infinite x gives an infinite result.
    const double nearest = 1 / y;
    const double high = std::fma(-nearest, y, 1) > 0 ? nearest : std::nextafter(nearest, 0);
    return std::pair(high, std::fma(-high, y, 1) / y);
}

double fold(Operation operation, double a, double b, double c) {
    double value = 0;
    if (is_function(operation)) {
        apply_function({operation, 1, &a, &b, &value}, CORDON_ISA_PORTABLE);
    } else {
        with_operation(operation, DoubleArithmetic<false>(), [&](auto f) { value = f(a, b, c); });
    }
    return value;
}

} // namespace cordon

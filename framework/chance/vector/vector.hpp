// A vector of doubles, as wide as the instruction set that this file is compiled for.
//
// The samplers pack their unfinished draws side by side, which no compiler does for a plain loop.
// So this folder is compiled once for each instruction set. All of it has internal linkage, and it
// calls no template of the standard library, or the linker might keep a copy that only the widest
// set can run.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#define CORDON_VECTOR [[gnu::always_inline]] inline
#define CORDON_UNROLL _Pragma("GCC unroll 10")

namespace cordon::chance {
namespace {

#if defined(__AVX512DQ__)
constexpr std::size_t width = 8;
#elif defined(__AVX2__)
constexpr std::size_t width = 4;
#else
constexpr std::size_t width = 2;
#endif

/// So many vectors of work are interleaved, which the registers can just hold.
constexpr std::size_t together = width == 8 ? 4 : 2;

using Vector = double __attribute__((vector_size(8 * width)));
using Words = std::uint64_t __attribute__((vector_size(8 * width)));

CORDON_VECTOR Vector all(double x) { return x - Vector{}; }
CORDON_VECTOR Words bits_of(Vector x) { return reinterpret_cast<Words>(x); }
CORDON_VECTOR Vector from_bits(Words x) { return reinterpret_cast<Vector>(x); }

CORDON_VECTOR Vector load(const double* from) {
    Vector x;
    __builtin_memcpy(&x, from, sizeof x);
    return x;
}
CORDON_VECTOR Words load(const std::uint64_t* from) {
    Words x;
    __builtin_memcpy(&x, from, sizeof x);
    return x;
}
CORDON_VECTOR void store(double* to, Vector x) { __builtin_memcpy(to, &x, sizeof x); }

// Each set defines:
//   less(a, b)           a Mask, which `&`, `|` and `~` combine; so too at_most and equal
//   set_of(mask)         a bit for each element
//   pick(mask, a, b)     a where the mask holds, else b
//   low_product(a, b)    the 64-bit products of the low halves
//   pack(to, mask, x)    stores the chosen elements side by side, and anything after them
//   look_up(table, i)    from 8 entries, by the low 3 bits
#if defined(__AVX512DQ__)

using Mask = __mmask8;
// g++ 12 takes the unmasked forms of some intrinsics to read an uninitialised value.
constexpr Mask every = 0xff;

CORDON_VECTOR Mask less(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
CORDON_VECTOR Mask at_most(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
CORDON_VECTOR Mask equal(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
CORDON_VECTOR unsigned set_of(Mask mask) { return mask; }
CORDON_VECTOR Vector pick(Mask mask, Vector a, Vector b) {
    return _mm512_mask_blend_pd(mask, b, a);
}
CORDON_VECTOR Vector root(Vector x) { return _mm512_maskz_sqrt_pd(every, x); }
CORDON_VECTOR Words low_product(Words a, Words b) {
    return reinterpret_cast<Words>(
        _mm512_maskz_mul_epu32(every, reinterpret_cast<__m512i>(a), reinterpret_cast<__m512i>(b)));
}
CORDON_VECTOR void pack(double* to, Mask mask, Vector x) {
    store(to, _mm512_maskz_compress_pd(mask, x));
}
CORDON_VECTOR Vector look_up(const double* table, Words index) {
    return _mm512_maskz_permutexvar_pd(every, reinterpret_cast<__m512i>(index), load(table));
}

#else

using Mask = decltype(Vector{} < Vector{});

CORDON_VECTOR Mask less(Vector a, Vector b) { return a < b; }
CORDON_VECTOR Mask at_most(Vector a, Vector b) { return a <= b; }
CORDON_VECTOR Mask equal(Vector a, Vector b) { return a == b; }
CORDON_VECTOR Vector look_up(const double* table, Words index) {
    Vector found{};
    for (std::size_t i = 0; i < width; ++i) {
        found[i] = table[index[i] & 7U];
    }
    return found;
}

#if defined(__AVX2__)

CORDON_VECTOR unsigned set_of(Mask mask) {
    return static_cast<unsigned>(_mm256_movemask_pd(reinterpret_cast<Vector>(mask)));
}
CORDON_VECTOR Vector pick(Mask mask, Vector a, Vector b) {
    return _mm256_blendv_pd(b, a, reinterpret_cast<Vector>(mask));
}
CORDON_VECTOR Vector root(Vector x) { return _mm256_sqrt_pd(x); }
CORDON_VECTOR Words low_product(Words a, Words b) {
    return reinterpret_cast<Words>(
        _mm256_mul_epu32(reinterpret_cast<__m256i>(a), reinterpret_cast<__m256i>(b)));
}

/// For each mask, the 32-bit halves that it chooses.
struct PackingOrders {
    alignas(32) int of[16][8]{};

    constexpr PackingOrders() {
        for (int set = 0; set < 16; ++set) {
            for (int half = 0, next = 0; half < 8; ++half) {
                if ((set >> (half / 2) & 1) != 0) {
                    of[set][next++] = half;
                }
            }
        }
    }
};
constexpr PackingOrders packing_orders;

CORDON_VECTOR void pack(double* to, Mask mask, Vector x) {
    const __m256i order =
        _mm256_load_si256(reinterpret_cast<const __m256i*>(packing_orders.of[set_of(mask)]));
    store(to, _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(x), order)));
}

#else

CORDON_VECTOR unsigned set_of(Mask mask) {
    return static_cast<unsigned>((mask[0] & 1) | (mask[1] & 2));
}
CORDON_VECTOR Vector pick(Mask mask, Vector a, Vector b) {
    const auto chosen = reinterpret_cast<Words>(mask);
    return from_bits((bits_of(a) & chosen) | (bits_of(b) & ~chosen));
}
CORDON_VECTOR Vector root(Vector x) { return Vector{__builtin_sqrt(x[0]), __builtin_sqrt(x[1])}; }
CORDON_VECTOR Words low_product(Words a, Words b) {
#if defined(__x86_64__)
    return reinterpret_cast<Words>(
        _mm_mul_epu32(reinterpret_cast<__m128i>(a), reinterpret_cast<__m128i>(b)));
#else
    return (a & 0xffffffffU) * (b & 0xffffffffU);
#endif
}
CORDON_VECTOR void pack(double* to, Mask mask, Vector x) {
    to[0] = x[0];
    to[mask[0] & 1] = x[1];
}

#endif
#endif

CORDON_VECTOR bool any(Mask mask) { return set_of(mask) != 0; }
CORDON_VECTOR std::size_t count_of(Mask mask) {
    return static_cast<std::size_t>(__builtin_popcount(set_of(mask)));
}
CORDON_VECTOR Vector smaller(Vector a, Vector b) { return a < b ? a : b; }
CORDON_VECTOR Vector larger(Vector a, Vector b) { return a > b ? a : b; }
CORDON_VECTOR Vector magnitude(Vector x) { return from_bits(bits_of(x) << 1U >> 1U); }

CORDON_VECTOR Words gather(const std::uint64_t* from, Words index) {
    Words found{};
    for (std::size_t i = 0; i < width; ++i) {
        found[i] = from[index[i]];
    }
    return found;
}
CORDON_VECTOR void scatter(double* to, Mask mask, Words index, Vector x) {
    double spare = 0;
    for (std::size_t i = 0; i < width; ++i) {
        *((set_of(mask) >> i & 1U) != 0 ? to + index[i] : &spare) = x[i];
    }
}

/// `first`, `first + 1` and so on.
CORDON_VECTOR Vector counting_from(std::size_t first) {
    static constexpr double offsets[]{0, 1, 2, 3, 4, 5, 6, 7};
    return load(offsets) + static_cast<double>(static_cast<int>(first));
}
/// The elements from `first` on that lie before `end`.
CORDON_VECTOR Mask before(std::size_t first, std::size_t end) {
    return less(counting_from(first), all(static_cast<int>(end)));
}

} // namespace
} // namespace cordon::chance

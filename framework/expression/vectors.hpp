// The vectors of each instruction set, for loops that must know their width and their rounding.
#pragma once

#include <cordon/sdk/lanes.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace cordon {

// A multiplication is fused with an addition by name, since a compiler left to itself fuses it in
// some loops and not in others. Vectors are passed by reference, which suits any caller.

template <bool Fused>
struct Scalars {
    static constexpr std::size_t width = 1;
    using Vector = double;

    static void clear(Vector& total) { total = 0; }
    static void store(double* out, const Vector& total) { *out = total; }
    static void add_product(Vector& total, double weight, const double* values) {
        total = Fused ? std::fma(weight, *values, total) : weight * *values + total;
    }
};

struct PortableVectors {
    static constexpr std::uint32_t instruction_set = CORDON_ISA_PORTABLE;
    static constexpr std::size_t width = 2;
    static constexpr std::size_t registers = 16;
    static constexpr bool fused = false;
    struct Vector {
        [[gnu::vector_size(16)]] double values;
    };

    static void clear(Vector& total) { total.values = decltype(total.values){}; }
    static void store(double* out, const Vector& total) {
        out[0] = total.values[0];
        out[1] = total.values[1];
    }
    static void add_product(Vector& total, double weight, const double* values) {
        Vector loaded;
        std::memcpy(&loaded, values, sizeof(loaded));
        total.values += weight * loaded.values;
    }
};

#if defined(__x86_64__)
struct Avx2Vectors {
    static constexpr std::uint32_t instruction_set = CORDON_ISA_AVX2;
    static constexpr std::size_t width = 4;
    static constexpr std::size_t registers = 16;
    static constexpr bool fused = true;
    struct alignas(32) Vector {
        __m256d values;
    };

    [[gnu::target("avx2,fma")]] static void clear(Vector& total) {
        total.values = _mm256_setzero_pd();
    }
    [[gnu::target("avx2,fma")]] static void store(double* out, const Vector& total) {
        _mm256_storeu_pd(out, total.values);
    }
    [[gnu::target("avx2,fma")]] static void add_product(Vector& total, double weight,
                                                        const double* values) {
        total.values =
            _mm256_fmadd_pd(_mm256_set1_pd(weight), _mm256_loadu_pd(values), total.values);
    }
};

struct Avx512Vectors {
    static constexpr std::uint32_t instruction_set = CORDON_ISA_AVX512;
    static constexpr std::size_t width = 8;
    static constexpr std::size_t registers = 32;
    static constexpr bool fused = true;
    struct alignas(64) Vector {
        __m512d values;
    };

    [[gnu::target("avx512f")]] static void clear(Vector& total) {
        total.values = _mm512_setzero_pd();
    }
    [[gnu::target("avx512f")]] static void store(double* out, const Vector& total) {
        _mm512_storeu_pd(out, total.values);
    }
    [[gnu::target("avx512f")]] static void add_product(Vector& total, double weight,
                                                       const double* values) {
        total.values =
            _mm512_fmadd_pd(_mm512_set1_pd(weight), _mm512_loadu_pd(values), total.values);
    }
};
#endif

/// Like `with_instructions`, but calls `work` with the vectors of that set.
template <class Work>
void with_vectors([[maybe_unused]] std::uint32_t instruction_set, Work work) {
#if defined(__x86_64__)
    if (instruction_set >= CORDON_ISA_AVX512) {
        return detail::run_avx512([&] { work(Avx512Vectors()); });
    }
    if (instruction_set == CORDON_ISA_AVX2) {
        return detail::run_avx2([&] { work(Avx2Vectors()); });
    }
#endif
    detail::run_portable([&] { work(PortableVectors()); });
}

/// Like `for_lanes`, for one vector. GCC would unroll so short a loop before it vectorised it, and
/// then forget that the places are independent.
template <class Body>
CORDON_INLINE void for_vector(Body body) {
#if defined(__clang__)
    for_lanes(CORDON_LANE_MULTIPLE, body);
#else
#pragma GCC ivdep
#pragma GCC unroll 1
    for (std::size_t i = 0; i < CORDON_LANE_MULTIPLE; ++i) {
        body(i);
    }
#endif
}

/// Calls `body(0)` up to `body(Count - 1)` with no loop, so that an array stays in registers.
template <std::size_t Count, class Body>
CORDON_INLINE void unrolled(Body body) {
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
        (body(Index), ...);
    }(std::make_index_sequence<Count>());
}

} // namespace cordon

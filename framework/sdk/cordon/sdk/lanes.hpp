// Loops over lanes that the compiler vectorises, for the instruction set chosen at run time.
#pragma once

#include <cordon/abi/batch.h>
#include <cordon/abi/host.h>

#include <cstddef>
#include <cstdint>
#include <type_traits>

// For functions between `with_instructions` and a loop. Clang's `flatten` goes one call deep, so it
// needs them forced. GCC's goes all the way, but stops at a function that is forced.
#if defined(__clang__)
#define CORDON_INLINE [[gnu::always_inline]] inline
#else
#define CORDON_INLINE inline
#endif

namespace cordon {

namespace detail {

/// Calls `body` for as many whole vectors as `lanes` holds.
template <class Body>
CORDON_INLINE void for_vectors(std::size_t lanes, Body& body) {
    // Knowing the multiple, the compiler needs no scalar remainder, which might round differently.
    const std::size_t count = lanes / CORDON_LANE_MULTIPLE * CORDON_LANE_MULTIPLE;
#if defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wpass-failed"
#pragma clang loop vectorize(assume_safety) interleave(disable)
#else
#pragma GCC ivdep
#endif
    for (std::size_t lane = 0; lane < count; ++lane) {
        body(lane);
    }
#if defined(__clang__)
#pragma clang diagnostic pop
#endif
}

} // namespace detail

/// Calls `body(lane)` for each lane: a multiple of CORDON_LANE_MULTIPLE, or one. No lane may read
/// what another writes.
template <class Body>
CORDON_INLINE void for_lanes(std::size_t lanes, Body body) {
    if (lanes == 1) [[unlikely]] {
        body(std::size_t{0});
    } else {
        detail::for_vectors(lanes, body);
    }
}

/// The same for any number of cells, such as rows times lanes.
template <class Body>
CORDON_INLINE void for_each_cell(std::size_t cells, Body body) {
    detail::for_vectors(cells, body);
    for (std::size_t cell = cells - cells % CORDON_LANE_MULTIPLE; cell < cells; ++cell) {
        body(cell);
    }
}

/// The width of a full batch of a small model.
inline constexpr std::size_t usual_lanes = 32;

/// Calls `work(lanes)`, with the usual count as a constant, so that its short loops unroll.
template <class Work>
CORDON_INLINE void with_lane_count(std::size_t lanes, Work work) {
    if (lanes == usual_lanes) {
        work(std::integral_constant<std::size_t, usual_lanes>());
    } else {
        work(lanes);
    }
}

namespace detail {

template <class Work>
[[gnu::flatten, gnu::noinline]] void run_portable(Work work) {
    work();
}

#if defined(__x86_64__)
template <class Work>
[[gnu::flatten, gnu::target("avx2,fma")]] void run_avx2(Work work) {
    work();
}

template <class Work>
[[gnu::flatten, gnu::target("avx512f,avx512dq,avx512vl,avx512bw,fma")]] void run_avx512(Work work) {
    work();
}
#endif

} // namespace detail

/// Runs `work`, and all that it calls inline, compiled for one of CORDON_ISA_*.
template <class Work>
void with_instructions([[maybe_unused]] std::uint32_t instruction_set, Work work) {
#if defined(__x86_64__)
    if (instruction_set >= CORDON_ISA_AVX512) {
        return detail::run_avx512(work);
    }
    if (instruction_set == CORDON_ISA_AVX2) {
        return detail::run_avx2(work);
    }
#endif
    detail::run_portable(work);
}

/// One lane's part of an array laid out [row][lane].
template <class Number>
struct Rows {
    Number* first_row;
    std::size_t row_stride;

    Number& operator[](std::size_t row) const { return first_row[row * row_stride]; }
};

/// One run's view of a batch.
struct Lane {
    std::size_t index;
    double t;
    Rows<const double> parameters;
    Rows<const double> states;
    Rows<const double> inputs; ///< A model's controls; a policy's or an objective's signals.
    Rows<double> memory;
    Rows<double> out;
};

/// All lanes of one call, for a plugin whose rows depend on its settings. Keep loops over groups
/// outside `each`: only a body with no loop of its own is vectorised.
struct Batch : cordon_batch {
    double* out;

    Lane lane(std::size_t index) const {
        return {index,
                time[index],
                {parameters + index, lanes},
                {states + index, lanes},
                {inputs + index, lanes},
                {memory + index, lanes},
                {out + index, lanes}};
    }

    /// Calls `body(const Lane&)` for each lane.
    template <class Body>
    CORDON_INLINE void each(Body body) const {
        for_lanes(lanes, [&](std::size_t index) { body(lane(index)); });
    }
};

} // namespace cordon

// Doubles as the shortest decimals that read back as the same doubles.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace cordon {

/// The text of one cell.
struct CellText {
    static constexpr std::size_t longest = 24; ///< As in -2.2250738585072014e-308.

    std::array<char, 31> text; ///< With room to spare, since it is written a word at a time.
    std::uint8_t length;
};

/// So many numbers are converted at once. A conversion is a long chain of multiplications, and the
/// processor can only work on several at a time if none waits for the length of another's text.
inline constexpr std::size_t decimal_batch = 64;

/// Gives each of at most `decimal_batch` numbers the text of fmt's "{}". NaN gets none, and -0 is
/// 0.
void write_shortest(std::span<const double> numbers, CellText* cells);

} // namespace cordon

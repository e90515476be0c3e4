// The digits are found as in Giulietti (2020), "The Schubfach way to render doubles". A double is
// scaled by the power of ten that puts its neighbours between 1 and 10 away. The numbers that read
// back as it then include at most one multiple of ten, which is the shortest if it exists. If not,
// the nearest whole number is. Close calls and rare kinds of number are left to fmt.
#include "table/shortest_decimal.hpp"

#include <fmt/compile.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace cordon {
namespace {

static_assert(std::endian::native == std::endian::little);

__extension__ using Wide = unsigned __int128;

/// 10^n is `bits` / 2^127 * 2^`exponent`, with the top bit set.
struct PowerOfTen {
    Wide bits;
    int exponent;
};

/// Enough for the least double. Each step drops up to 3 bits of 128, so the last power is short by
/// less than 2^-115 of itself.
constexpr auto scaling_powers = [] {
    std::array<PowerOfTen, 325> powers{{{Wide{1} << 127U, 0}}};
    for (std::size_t n = 1; n < powers.size(); ++n) {
        const Wide fivefold = (powers[n - 1].bits >> 3U) * 5;
        const int gap = fivefold >> 127U == 0 ? 1 : 0;
        powers[n] = {fivefold << gap, powers[n - 1].exponent + 4 - gap};
    }
    return powers;
}();

/// `digits` * 10^`exponent`. There are 16 or 17 digits, or none if fmt must decide.
struct ScaledDecimal {
    std::uint64_t digits = 0;
    int exponent = 0;
};

ScaledDecimal nearest_decimal(std::uint64_t bits) {
    constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52U;
    const std::uint64_t fraction = bits & (hidden_bit - 1);
    const int binary = static_cast<int>(bits >> 52U & 0x7FFU) - 1075;
    // A power of two has one neighbour closer than the other. The rest are subnormal, or over 2^53.
    if (fraction == 0 || binary == -1075 || binary > 0) {
        return {};
    }
    const int decimal = (binary * 315'653) >> 20; // The floor of log10(2^binary).
    const PowerOfTen& power = scaling_powers[static_cast<std::size_t>(-decimal)];
    const int shift = binary + power.exponent; // From 0 to 3.
    const std::uint64_t factor = (fraction | hidden_bit) << (shift + 1);
    const auto high = static_cast<std::uint64_t>(power.bits >> 64U);
    const Wide scaled =
        Wide{factor} * high + (Wide{factor} * static_cast<std::uint64_t>(power.bits) >> 64U);
    const auto whole = static_cast<std::uint64_t>(scaled >> 64U);

    // In units of 2^-60, of which the powers' own error makes up to 4.
    constexpr std::uint64_t one = std::uint64_t{1} << 60U;
    constexpr std::uint64_t doubt = 64;
    const std::uint64_t part = static_cast<std::uint64_t>(scaled) >> 4U;
    const std::uint64_t last = whole % 10;
    const std::uint64_t below = last * one + part; // How far the multiples of ten are.
    const std::uint64_t above = 10 * one - below;
    const std::uint64_t reach = high >> (4 - shift); // Half the way to a neighbour.
    const auto is_close = [](std::uint64_t a, std::uint64_t b) {
        return a - b + doubt <= 2 * doubt;
    };
    if (is_close(below, reach) || is_close(above, reach) || is_close(part, one / 2)) {
        return {};
    }
    // Masks, since a branch would be guessed wrongly every other time.
    const std::uint64_t nearest = whole + (part > one / 2 ? 1 : 0);
    const std::uint64_t up = above < reach ? 1 : 0;
    const std::uint64_t is_round = 0 - (up | (below < reach ? 1 : 0));
    return {((whole - last + 10 * up) & is_round) | (nearest & ~is_round), decimal};
}

/// The digits of a number below 10^8, a byte each, the first in the lowest. Each step divides all
/// the fields of the word at once, by 10^4, 100 and 10, through a multiplication and a shift.
inline std::uint64_t eight_digits(std::uint64_t number) {
    const std::uint64_t fours = number / 10'000 | number % 10'000 << 32U;
    const std::uint64_t hundreds = fours * 10'486 >> 20U & 0x7F'0000'007FU;
    const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16U;
    const std::uint64_t tens = twos * 103 >> 10U & 0xF'000F'000F'000FU;
    return tens | (twos - 10 * tens) << 8U;
}

void put_word(char* out, std::uint64_t word) { std::memcpy(out, &word, sizeof word); }

/// Seventeen digits as text.
struct DigitText {
    std::uint64_t middle;
    std::uint64_t last;
    char first;
    int length;   ///< Without the zeros at their end.
    int exponent; ///< Of the first digit.

    void set(ScaledDecimal decimal) {
        constexpr std::uint64_t eight = 100'000'000;
        constexpr std::uint64_t zeros = 0x3030'3030'3030'3030U;
        const int short_by = decimal.digits < eight * eight ? 1 : 0;
        const std::uint64_t digits = decimal.digits * static_cast<std::uint64_t>(1 + 9 * short_by);
        exponent = decimal.exponent + 16 - short_by;
        first = static_cast<char>('0' + digits / (eight * eight));
        middle = eight_digits(digits / eight % eight);
        last = eight_digits(digits % eight);
        length = last != 0 ? 17 - std::countl_zero(last) / 8 : 9 - std::countl_zero(middle) / 8;
        middle |= zeros;
        last |= zeros;
    }

    void write(char* out) const {
        *out = first;
        put_word(out + 1, middle);
        put_word(out + 9, last);
    }

    /// With a point after `before` digits, from 1 to 16, if any follow. Returns the end.
    char* write_with_point(char* out, int before) const {
        write(out);
        if (before <= 8) {
            put_word(out + before + 1, middle >> (8 * (before - 1)));
            put_word(out + 10, last);
        } else {
            put_word(out + before + 1, last >> (8 * (before - 9)));
        }
        out[before] = '.';
        return out + (length > before ? length + 1 : before);
    }

    char* write_number(char* out) const {
        if (exponent >= 0) {
            return write_with_point(out, exponent + 1);
        }
        if (exponent >= -4) {
            put_word(out, 0x3030'3030'3030'2E30U); // "0.000000"
            write(out + 1 - exponent);
            return out + 1 - exponent + length;
        }
        out = write_with_point(out, 1);
        *out++ = 'e';
        *out++ = '-';
        *out = static_cast<char>('0' - exponent / 100);
        out += exponent <= -100 ? 1 : 0;
        *out++ = static_cast<char>('0' - exponent / 10 % 10);
        *out++ = static_cast<char>('0' - exponent % 10);
        return out;
    }
};

} // namespace

void write_shortest(std::span<const double> numbers, CellText* cells) {
    std::array<ScaledDecimal, decimal_batch> decimals;
    std::array<DigitText, decimal_batch> digits;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        decimals[i] = nearest_decimal(std::bit_cast<std::uint64_t>(numbers[i]));
    }
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        digits[i].set(decimals[i]);
    }
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        const double number = numbers[i];
        char* const start = cells[i].text.data();
        char* end = start;
        if (decimals[i].digits != 0 && number > 0) {
            end = digits[i].write_number(start);
        } else if (decimals[i].digits != 0) {
            *start = '-';
            end = digits[i].write_number(start + 1);
        } else if (number == 0) {
            *end++ = '0';
        } else if (!std::isnan(number)) {
            end = fmt::format_to(start, FMT_COMPILE("{}"), number);
        }
        cells[i].length = static_cast<std::uint8_t>(end - start);
    }
}

} // namespace cordon

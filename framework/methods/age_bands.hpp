// Labels that name ranges of ages, however they are spelt: 0-4, 0_4, [0,5), age0, Y_GE85, 90+.
#pragma once

#include <cordon/sdk/error.hpp>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

/// The ages from `from` up to, but not including, `to`.
struct AgeBand {
    double from = 0;
    double to = missing; ///< NaN for a label that gives only its start, as "age20" does.

    bool operator==(const AgeBand&) const = default;
};

namespace bands {

/// Tables close their last band with an age that nobody reaches, as in 90_999 or 85-120.
inline constexpr double oldest = 119;

/// A label's numbers, and its words and signs with "#" in the place of each number.
struct Tokens {
    std::vector<double> numbers;
    std::vector<std::string> words;

    explicit Tokens(std::string_view label) {
        const auto kind = [](char letter) {
            const auto byte = static_cast<unsigned char>(letter);
            return std::isdigit(byte) != 0 ? 1 : std::isalpha(byte) != 0 || byte >= 0x80 ? 2 : 0;
        };
        for (std::size_t at = 0; at < label.size();) {
            const int run = kind(label[at]);
            std::string word;
            do {
                word += static_cast<char>(std::tolower(static_cast<unsigned char>(label[at++])));
            } while (run != 0 && at < label.size() && kind(label[at]) == run);
            if (run == 1 && word.size() <= 3) {
                numbers.push_back(std::stoi(word));
                word = "#";
            }
            words.push_back(word);
        }
    }

    /// Removes the words that are in `list`, where each stands between spaces.
    bool take(std::string_view list) {
        return std::erase_if(words, [&](const std::string& word) {
                   return list.find(' ' + word + ' ') != std::string_view::npos;
               }) > 0;
    }
};

/// One label by itself. "0-4" ends before 5, until its neighbours say otherwise.
inline std::optional<AgeBand> parse(std::string_view label) {
    // R turns 0-4 into X0.4, but a bare 0.4 is a number.
    if (label.find('.') != std::string_view::npos &&
        label.find_first_not_of("0123456789.-") == std::string_view::npos) {
        return std::nullopt;
    }
    Tokens tokens(label);
    const bool excludes_end = tokens.take(" ) < under below lt less unter moins ");
    const bool includes_end = tokens.take(" ≤ younger ");
    const bool is_open = tokens.take(" + > ≥ plus over older above more ge inf mehr älter más ");
    const bool has_equals = tokens.take(" = ");
    tokens.take(" # - – — _ . , [ ] ( to and or than age aged ages year years yr yrs yo old a x y"
                " ans an à de et jahre bis und años anni pop ");
    std::erase(tokens.words, " ");
    const std::vector<double>& numbers = tokens.numbers;
    if (!tokens.words.empty() || numbers.empty() || numbers.size() > 2 || numbers[0] > oldest) {
        return std::nullopt;
    }
    const double last = numbers.back() + (excludes_end && !has_equals ? 0 : 1);
    if (numbers.size() == 2) {
        return last > numbers[0]
                   ? std::optional(AgeBand{numbers[0], last > oldest ? infinity : last})
                   : std::nullopt;
    }
    if (is_open) {
        return AgeBand{numbers[0], infinity};
    }
    return excludes_end || includes_end ? AgeBand{0, last} : AgeBand{numbers[0]};
}

} // namespace bands

/// Whether labels only count their rows or columns: 0, 1, 2; V1, V2; "Unnamed: 1"; A, B, C.
inline bool are_serial_labels(std::span<const std::string> labels) {
    const auto serial = [](const std::string& label) {
        if (label.size() == 1 && label[0] >= 'A' && label[0] <= 'Z') {
            return static_cast<double>(label[0] - 'A');
        }
        bands::Tokens tokens(label);
        tokens.take(" # . , : _ [ ] v x c r var col column row field unnamed spalte colonne columna"
                    " colonna kolom ");
        std::erase(tokens.words, " ");
        return tokens.words.empty() && tokens.numbers.size() == 1 ? tokens.numbers[0] : missing;
    };
    // The count starts at 2 where a column of labels took the first place.
    const double first = labels.empty() ? missing : serial(labels[0]);
    for (std::size_t index = 1; index < labels.size(); ++index) {
        if (serial(labels[index]) != first + static_cast<double>(index)) {
            return false;
        }
    }
    return first <= 2;
}

/// A band for each of the distinct `labels`, or none unless all are ages. A label that gives only
/// its start ends where the next begins, and the last such is open. The bands may overlap.
inline std::vector<AgeBand> age_bands(std::span<const std::string> labels) {
    // 0, 1, ..., 17 number the rows of a table. Single years of age go on much further.
    constexpr std::size_t fewest_single_years = 60;
    if (labels.size() < fewest_single_years && are_serial_labels(labels)) {
        return {};
    }
    std::vector<AgeBand> found;
    for (const std::string& label : labels) {
        const auto band = bands::parse(label);
        if (!band) {
            return {};
        }
        found.push_back(*band);
    }
    std::vector<std::size_t> order(found.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, {}, [&](std::size_t index) { return found[index].from; });
    // In 0-5, 5-10, 10-15 each end is the next start. In 0-5, 5-9, 10-14 two bands overlap.
    std::size_t shared_ends = 0;
    std::size_t own_ends = 0;
    for (std::size_t rank = 1; rank < order.size(); ++rank) {
        const AgeBand& band = found[order[rank - 1]];
        AgeBand& next = found[order[rank]];
        const std::string& name = labels[order[rank]];
        const bool is_strict = name.find('=') == std::string::npos &&
                               (name.starts_with('>') || name.starts_with("over"));
        next.from += is_strict && band.to == next.from + 1 ? 1 : 0; // 60-64, >64.
        shared_ends += band.to == next.from + 1 ? 1 : 0;
        own_ends += band.to == next.from && band.from > 0 && next.to < infinity ? 1 : 0;
    }
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
        AgeBand& band = found[order[rank]];
        const double next = rank + 1 < order.size() ? found[order[rank + 1]].from : infinity;
        if (std::isnan(band.to)) {
            band.to = next > band.from ? next : band.from + 1;
        } else if (shared_ends > 0 && own_ends == 0 && band.to != next) {
            band.to -= 1;
        }
    }
    return found;
}

/// Whether a label stands for the sum of the others.
inline bool is_total_label(std::string_view label) {
    bands::Tokens tokens(label);
    const bool is_total = tokens.take(" total totals totale totaal sum summe gesamt insgesamt"
                                      " ensemble all both ");
    tokens.take(" _ . - : grand age ages sexes groups persons population ");
    std::erase(tokens.words, " ");
    return is_total && tokens.words.empty();
}

} // namespace cordon

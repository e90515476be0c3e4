// What libFuzzer calls. CORDON_FUZZ_TARGET names the target.
#include "core/text.hpp"
#include "targets.hpp"

#include <algorithm>
#include <cstdlib>
#include <random>

namespace {

/// Puts an awkward value, or another of the text's words, in place of one word. Changing bytes at
/// random seldom leaves a scenario or a table sound enough to be run.
std::string swap_a_word(std::string text, std::minstd_rand& random) {
    static const std::vector<std::string_view> awkward = cordon::split(
        "0 -1 1 2 0.5 1e308 -1e308 1e-320 1e-9 1e9 1000 4294967296 9007199254740993 0001-01-01 "
        "9999-12-31 "
        "2020-03-05 null true [] {} '' [0] NA t 0/0 1/0 log(0) -t <marked> ../x day error case",
        ' ');
    const auto word_at = [&](std::size_t at) {
        const char* const stops = " ,:;{}[]()\t\n";
        const std::size_t start = text.find_last_of(stops, at) + 1;
        return std::pair(start, std::min(text.find_first_of(stops, start), text.size()) - start);
    };
    const std::size_t anywhere = random() % (text.size() + 1);
    const std::size_t digit = text.find_first_of("0123456789", anywhere);
    const auto [start, length] = word_at(random() % 3 == 0 ? anywhere : digit);
    const auto [other, other_length] = word_at(random() % (text.size() + 1));
    const std::string word = random() % 4 == 0 ? text.substr(other, other_length)
                                               : std::string(awkward[random() % awkward.size()]);
    return text.replace(start, length, word);
}

} // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer chooses these names.
extern "C" {

/// Weak, since the tests link this file without libFuzzer.
[[gnu::weak]] std::size_t LLVMFuzzerMutate(char* bytes, std::size_t size, std::size_t room);

std::size_t LLVMFuzzerCustomMutator(char* bytes, std::size_t size, std::size_t room,
                                    unsigned seed) {
    std::minstd_rand random(seed);
    return random() % 2 == 0 ? LLVMFuzzerMutate(bytes, size, room)
                             : swap_a_word({bytes, size}, random).copy(bytes, room);
}

int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
    // The fuzzer sees the coverage of only those libraries that are loaded before it starts.
    cordon::fuzz::registry();
    return 0;
}

int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    static const char* const target = std::getenv("CORDON_FUZZ_TARGET");
    cordon::fuzz::run(target != nullptr ? target : "scenario", {bytes, size});
    return 0;
}
}
// NOLINTEND(readability-identifier-naming)

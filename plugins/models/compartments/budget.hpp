// Groups multiply all that is written, so a short model can ask for any amount of memory. Its parts
// are counted before they are made.
#pragma once

#include <cordon/sdk/error.hpp>
#include <cordon/sdk/size_limit.hpp>

#include <cstddef>
#include <string>

namespace cordon::compartments {

class Budget {
public:
    /// Counts `copies` of a part of the setting at `path`, each of which holds `letters` of text.
    void spend(const std::string& path, std::size_t copies, std::size_t letters = 0) {
        constexpr std::size_t letters_in_term = 64; // About the bytes that one term takes.
        const std::size_t terms = copies * (1 + letters / letters_in_term);
        if (terms > left_) {
            throw Refusal(
                path, "written out for each group, the model is over " + limits::terms.describe(),
                limits::terms.remedy("Use fewer groups, or write it as a plugin."));
        }
        left_ -= terms;
    }

private:
    std::size_t left_ = limits::terms.value();
};

} // namespace cordon::compartments

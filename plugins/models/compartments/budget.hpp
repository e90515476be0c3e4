// Dimensions multiply all that is written, so a short model can ask for any amount of memory. Its
// parts are counted before they are made.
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
        take(terms_, copies * (1 + letters / letters_in_term), limits::terms, path);
    }

    /// Counts the cells of an array that has no names of its own, as the rates of a flow.
    void spend_cells(const std::string& path, std::size_t cells) {
        take(cells_, cells, limits::cells, path);
    }

private:
    static void take(std::size_t& left, std::size_t count, const SizeLimit& limit,
                     const std::string& path) {
        if (count > left) {
            throw Refusal(path, "written out for each group, the model is over " + limit.describe(),
                          limit.remedy("Use fewer groups, or write it as a plugin."));
        }
        left -= count;
    }

    std::size_t terms_ = limits::terms.value();
    std::size_t cells_ = limits::cells.value();
};

} // namespace cordon::compartments

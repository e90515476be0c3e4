// Which rows of a model are arrays over dimensions; see <cordon/abi/shapes.h>. The host uses the
// same types.
#pragma once

#include <cordon/abi/shapes.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace cordon {

struct RowShapes {
    struct Dimension {
        std::string name;
        std::vector<std::string> labels;
        std::vector<std::string> titles{}; ///< The labels as they were written, or empty.

        const std::string& title(std::size_t label) const {
            return (titles.empty() ? labels : titles)[label];
        }
    };
    enum class List : std::uint8_t {
        parameters = CORDON_ROWS_PARAMETERS,
        states = CORDON_ROWS_STATES,
        controls = CORDON_ROWS_CONTROLS,
        outputs = CORDON_ROWS_OUTPUTS,
    };
    struct Array {
        std::string name;
        List rows;
        std::uint32_t dimensions; ///< A bit for each that it spans.
        std::size_t first;
        bool counts = false; ///< Whether its total has a meaning.
    };

    std::vector<Dimension> dimensions{};
    std::vector<Array> arrays{};
    bool takes_one_lane = false;

    /// The rows of an array that spans these dimensions.
    std::size_t cells(std::uint32_t spanned) const {
        std::size_t count = 1;
        for (std::size_t index = 0; index < dimensions.size(); ++index) {
            count *= (spanned >> index & 1U) != 0 ? dimensions[index].labels.size() : 1;
        }
        return count;
    }
};

namespace detail {

/// Shows shapes to the host. They must outlive it.
class ShapesView {
public:
    [[gnu::noinline]] explicit ShapesView(const RowShapes& shapes) {
        texts_.reserve(2 * shapes.dimensions.size());
        for (const RowShapes::Dimension& own : shapes.dimensions) {
            dimensions_.push_back({sizeof(cordon_dimension), 0, own.name.c_str(), show(own.labels),
                                   own.labels.size(), show(own.titles)});
        }
        for (const RowShapes::Array& own : shapes.arrays) {
            arrays_.push_back({sizeof(cordon_array),
                               own.counts ? std::uint32_t{CORDON_ARRAY_COUNTS} : 0,
                               own.name.c_str(), static_cast<std::uint32_t>(own.rows),
                               own.dimensions, own.first});
        }
        view_ = {sizeof(cordon_shapes),
                 shapes.takes_one_lane ? std::uint32_t{CORDON_SHAPES_ONE_LANE} : 0,
                 dimensions_.data(),
                 dimensions_.size(),
                 arrays_.data(),
                 arrays_.size()};
    }
    ShapesView(const ShapesView&) = delete;
    ShapesView& operator=(const ShapesView&) = delete;

    /// Null for a model with no dimensions.
    const cordon_shapes* get() const { return dimensions_.empty() ? nullptr : &view_; }

private:
    const char* const* show(const std::vector<std::string>& texts) {
        std::vector<const char*>& list = texts_.emplace_back();
        for (const std::string& text : texts) {
            list.push_back(text.c_str());
        }
        return list.empty() ? nullptr : list.data();
    }

    std::vector<std::vector<const char*>> texts_;
    std::vector<cordon_dimension> dimensions_;
    std::vector<cordon_array> arrays_;
    cordon_shapes view_{};
};

} // namespace detail
} // namespace cordon

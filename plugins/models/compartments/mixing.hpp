// A matrix that acts along one dimension: contacts between ages, or travel between regions.
#pragma once

#include "models/compartments/dimensions.hpp"

#include <span>
#include <vector>

namespace cordon::compartments {

/// Applied to x, it gives each label i the sum over j of entry (i, j) times x at j.
class Mixing {
public:
    /// One item of the setting `contacts`.
    Mixing(const Setup& setup, const Value& item, const Dimensions& dimensions);

    std::size_t dimension() const { return dimension_; }
    /// Those that are not 0, by row and then by column.
    const std::vector<MatrixEntry>& entries() const { return entries_; }
    /// Says what looks wrong, given the people of each label on day 0.
    void question(const Setup& setup, const Dimensions& dimensions,
                  std::span<const double> sizes) const;

private:
    void read_links(const Setup& setup, const LabelledTable& table, const Dimension& along);

    Value item_;
    std::size_t dimension_ = 0;
    std::vector<MatrixEntry> entries_;
    bool has_links_ = false; ///< Whether it was given as `from` and `to`.
    bool transposed_ = false;
};

} // namespace cordon::compartments

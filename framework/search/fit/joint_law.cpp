#include "search/fit/joint_law.hpp"

#include "search/law.hpp"

namespace cordon::search {

Point JointLaw::at(std::span<const double> levels) const {
    const Law standard{Law::Kind::normal, {0, 1}};
    const std::size_t size = ranges.size();
    Point deviates(size);
    Point values(size);
    for (std::size_t i = 0; i < size; ++i) {
        double centre = mean[i];
        for (std::size_t j = 0; j < i; ++j) {
            centre += factor[i * size + j] * deviates[j];
        }
        const double spread = factor[i * size + i];
        if (spread > 0) {
            const double level = std::lerp(standard.below(-centre / spread),
                                           standard.below((1 - centre) / spread), levels[i]);
            deviates[i] = standard.quantile(std::clamp(level, 1e-15, 1 - 1e-15));
        }
        values[i] = ranges[i].at(centre + spread * deviates[i]);
    }
    return values;
}

} // namespace cordon::search

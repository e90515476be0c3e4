#include "study/stages/each_point.hpp"

#include "core/team.hpp"

#include <utility>

namespace cordon {

Findings run_each(Workers& workers, std::span<const double> points, std::size_t width,
                  const std::function<Findings(std::span<const double> point)>& run) {
    std::vector<Findings> each = share_each(workers, points.size() / width, [&](std::size_t index) {
        return run(points.subspan(index * width, width));
    });
    Findings all;
    for (std::size_t index = 0; index < each.size(); ++index) {
        all.append(std::move(each[index]), index);
    }
    return all;
}

Findings failed_row(std::span<const double> point, std::size_t cells, std::string error) {
    return {{0},
            {point.begin(), point.end()},
            std::vector(cells, missing),
            {{0, std::move(error)}},
            {}};
}

void prepend_values(Findings& found, std::span<const double> own) {
    std::vector<double> values;
    for (std::size_t row = 0; row < found.rows(); ++row) {
        const std::size_t width = found.values.size() / found.rows();
        const auto inner = std::span(found.values).subspan(row * width, width);
        values.insert(values.end(), own.begin(), own.end());
        values.insert(values.end(), inner.begin(), inner.end());
    }
    found.values = std::move(values);
}

} // namespace cordon

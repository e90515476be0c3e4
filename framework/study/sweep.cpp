#include "study/sweep.hpp"

#include "core/lanes.hpp"
#include "core/text.hpp"
#include "study/analyses.hpp"
#include "study/piece_builder.hpp"
#include "study/study.hpp"

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

constexpr std::size_t most_traced_by_default = 100;
constexpr std::size_t most_traced = 20'000;
constexpr double most_sampled = 40'000;

void refuse_idle_keys(const Node& scenario) {
    const Node* const calibrate = section(scenario, "calibrate");
    if (calibrate != nullptr && calibrate->find("fit") != nullptr) {
        return;
    }
    for (const char* key : {"regions", "period"}) {
        if (section(scenario, key) != nullptr && section(scenario, "data") == nullptr) {
            section(scenario, key)
                ->refuse_key(in_quotes(key) + " chooses among data, but the scenario has none",
                             "Add \"data\", or remove this key.");
        }
    }
}

} // namespace

Sweep::Sweep(Context& context, const Node& scenario)
    : context_(context), scenario_(scenario), grid_(grid_of(context, scenario)), output_(scenario) {
    refuse_idle_keys(scenario);
    plans_.emplace(context, scenario, grid_, [this](const Plan& plan) { take_columns(plan); });
    lay_out_header();
    check_analyses(context, scenario, header_);
    if (!output_.results) {
        const AnalysisFeed feed(context, scenario, header_);
        if (feed.needs_every_row()) {
            throw InputError(*feed.needs_every_row());
        }
    }

    // Long enough to keep the lanes full, short enough to share out and to lose little in a kill.
    constexpr double most_work = 4096;
    constexpr std::size_t least_pieces = 64;
    const auto affordable =
        static_cast<std::size_t>(std::max(1.0, std::min(most_work, 16 * most_work / cost_)));
    piece_rows_ = std::min(affordable, (grid_.rows() + least_pieces - 1) / least_pieces);
    piece_rows_ = piece_rows_ > CORDON_LANE_MULTIPLE ? lanes_for(piece_rows_) : piece_rows_;

    const bool front = roles_.objectives.size() > 1 && !roles_.optimized.empty();
    traces_ = output_.trajectory.value_or(grid_.rows() <= most_traced_by_default && !front);
    if (traces_ && grid_.rows() > most_traced) {
        section(scenario, "output")
            ->refuse("trajectories can be kept for at most 20,000 rows",
                     "Ask for the days that you need as metrics, with at(I, 30).");
    }
    choose_sample();
}

void Sweep::take_columns(const Plan& plan) {
    cost_ = std::max(cost_, plan.stage().cost());
    for (const Heading& heading : plan.stage().headings()) {
        const auto same = [&](const Heading& known) {
            return known.column.name == heading.column.name;
        };
        if (heading.part != Heading::Part::hidden && std::ranges::none_of(headings_, same)) {
            headings_.push_back(heading);
        }
    }
}

void Sweep::lay_out_header() {
    std::ranges::stable_sort(headings_, {}, &Heading::part);
    const Simulation& first = plans_->batches(0, 1).front().plan->simulation();
    header_.name = "results";
    for (Column& label : grid_.labels(0, 0).columns) {
        // A case's value for an optimised path is only where the search starts.
        if (std::ranges::any_of(headings_, [&](const Heading& h) {
                return lower(h.column.name) == lower(label.name);
            })) {
            continue;
        }
        if (const auto input = first.find_input(label.name)) {
            label.title = first.inputs()[*input].title;
            label.unit = label.type == ColumnType::date ? "" : first.inputs()[*input].unit;
        }
        roles_.labels.push_back(label.name);
        header_.add(std::move(label));
    }
    for (const Axis& axis : grid_.axes()) {
        roles_.swept.push_back(axis.path());
    }
    const std::array lists{&roles_.calibrated, &roles_.optimized, &roles_.metrics,
                           &roles_.objectives};
    for (const Heading& heading : headings_) {
        header_.add(heading.column);
        if (const auto part = static_cast<std::size_t>(heading.part); part < lists.size()) {
            lists[part]->push_back(heading.column.name);
        }
    }
    header_.add({.name = "error", .type = ColumnType::text});
}

/// Thins the longest axes until the grid is small enough.
void Sweep::choose_sample() {
    if (static_cast<double>(grid_.rows()) <= most_sampled) {
        return;
    }
    std::vector<std::size_t> sizes;
    std::ranges::transform(grid_.axes(), std::back_inserter(sizes), &Axis::size);
    sizes.push_back(std::max<std::size_t>(grid_.cases().size(), 1));
    sample_strides_.assign(sizes.size(), 1);
    for (;;) {
        std::vector<std::size_t> kept;
        double rows = 1;
        for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
            kept.push_back((sizes[axis] + sample_strides_[axis] - 1) / sample_strides_[axis]);
            rows *= static_cast<double>(kept.back());
        }
        if (rows <= most_sampled) {
            return;
        }
        std::size_t& stride = sample_strides_[static_cast<std::size_t>(
            std::ranges::max_element(kept) - kept.begin())];
        stride += 1 + stride / 16;
    }
}

bool Sweep::in_sample(std::size_t grid_row) const {
    for (std::size_t axis = 0; axis < grid_.axes().size(); ++axis) {
        if (grid_.index_of(grid_row, axis) % sample_strides_[axis] != 0) {
            return false;
        }
    }
    return grid_.case_of(grid_row) % sample_strides_.back() == 0;
}

Piece Sweep::run(std::size_t index) const {
    const std::size_t first_row = index * piece_rows_;
    const std::size_t count = std::min(piece_rows_, grid_.rows() - first_row);
    PieceBuilder builder(*this, first_row, count);
    for (Plans::Batch& batch : plans_->batches(first_row, count)) {
        Findings found = batch.plan->stage().run(batch.points, {.trace = traces_});
        builder.add(std::move(batch), std::move(found));
    }
    Piece piece = builder.build();
    piece.index = index;
    if (sampled()) {
        std::vector<std::size_t> chosen;
        for (std::size_t row = 0; row < piece.rows; ++row) {
            if (in_sample(builder.grid_row(row))) {
                chosen.push_back(row);
            }
        }
        piece.sample = piece.results.select(chosen);
    }
    if (!output_.results) {
        piece.sample = sampled() ? std::move(piece.sample) : piece.results;
        AnalysisFeed feed(context_, scenario_, header_);
        feed.add(piece.results);
        piece.results = feed.take();
    }
    return piece;
}

} // namespace cordon

#include "engine/particles.hpp"

#include "chance/rows.hpp"
#include "core/cancel.hpp"
#include "engine/driver.hpp"
#include "engine/stepper.hpp"

#include <algorithm>
#include <cstring>

namespace cordon {

Particles::Particles(Simulator& simulator, std::span<const double> point, std::size_t count,
                     const RunOptions& options)
    : count_(count), work_(new Workspace{simulator.system(), simulator.measures(), options,
                                         lanes_to_use(simulator.system(), count)}),
      stepper_(simulator.system().scheme().make_stepper(*work_)), width_(work_->lane_count),
      slots_((count + width_ - 1) / width_ * width_),
      first_replicate_(point[simulator.system().replicate_row()]), runs_(width_),
      outputs_(simulator.outputs().size() * slots_, missing),
      summary_((work_->measures.summary.output_count() + 1) * width_) {
    LaneState& lanes = work_->lanes;
    const RunState first = std::move(simulator.start(point).front());
    error_ = first.status == RunState::Status::failed
                 ? first.error
                 : work_->evaluator.start(0, first.record).value_or("");
    for (const double value : first.record) {
        records_.insert(records_.end(), width_, value);
    }
    if (!work_->measures.stretched.empty()) {
        std::ranges::fill(runs_, first); // For its plan.
    }
    // All particles start alike, keep the same parameters, and take no samples.
    for (const LaneState::Row& row : lanes.rows()) {
        const double value = row.cells()[0];
        std::fill_n(row.cells(), width_, value);
        if (!work_->evaluator.holds_parameters(*row.array) &&
            !work_->recorder.counts_samples(*row.array)) {
            rows_.push_back(row);
            held_.insert(held_.end(), slots_, value);
        }
    }
    held_.insert(held_.end(), count_, error_.empty() ? 1 : 0);
    held_.resize((rows_.size() + 1) * slots_);
    spare_ = held_;
    for_batches([&] {
        for_each_lane(lanes.occupied(), [&](std::size_t lane) { stepper_->start(lane); });
        // A step of no length makes the switches of day 0. A daily model makes them with its day.
        if (work_->system.scheme().grid == 0) {
            work_->pause = 0;
            stepper_->step();
        }
    });
}

Particles::~Particles() = default;

template <class Work>
void Particles::for_batches(Work work) {
    LaneState& lanes = work_->lanes;
    for (std::size_t first = 0; first < slots_; first += width_) {
        double* const alive = &held_[rows_.size() * slots_ + first];
        occupy_lanes(alive);
        copy_batch(first, true);
        const LaneMask before = lanes.occupied();
        try {
            if (before != 0) {
                work();
                read_outputs(first);
            }
        } catch (const PluginFailure& failure) {
            // A plugin that fails across lanes does not say in which.
            for_each_lane(lanes.occupied(),
                          [&](std::size_t lane) { lanes.fail(lane, failure.what()); });
        }
        copy_batch(first, false);
        for_each_lane(before & ~lanes.occupied(), [&](std::size_t lane) {
            alive[lane] = 0;
            error_ = error_.empty() ? runs_[lane].error : error_;
        });
        for_each_lane(all_lanes(width_) & ~lanes.occupied(), [&](std::size_t lane) {
            for (std::size_t cell = first + lane; cell < outputs_.size(); cell += slots_) {
                outputs_[cell] = missing;
            }
        });
    }
}

void Particles::copy_batch(std::size_t first, bool into_lanes) {
    chance::with_lanes(work_->system.instruction_set(), width_, [&](auto lanes) {
        double* held = &held_[first];
        for (const LaneState::Row& row : rows_) {
            const double* const from = into_lanes ? held : row.cells();
            double* const to = into_lanes ? row.cells() : held;
            chance::across(lanes, [&](std::size_t i) { to[i] = from[i]; });
            held += slots_;
        }
        double* const replicates = work_->evaluator.parameter(work_->system.replicate_row());
        const double lowest = first_replicate_ + static_cast<double>(first);
        chance::across(lanes, [&](std::size_t i) { replicates[i] = lowest + static_cast<int>(i); });
    });
}

void Particles::occupy_lanes(const double* alive) {
    LaneState& lanes = work_->lanes;
    if (std::memcmp(alive, lanes.active(), width_ * sizeof(double)) == 0) {
        return;
    }
    for (std::size_t lane = 0; lane < width_; ++lane) {
        lanes.load(lane, runs_[lane]);
        if (alive[lane] == 0) {
            lanes.release(lane);
        }
    }
}

void Particles::advance(double day) {
    for_batches([&] {
        if (is_resampled_) {
            // An odd multiplier keeps these apart from the seeds that users choose.
            stepper_->reseed(work_->system.solver().seed + generation_ * 0xd1342543de82ef95U);
        }
        run_batch(std::min(day, work_->evaluator.horizons()[0]));
    });
    is_resampled_ = false;
}

void Particles::run_batch(double day) {
    const LaneState& lanes = work_->lanes;
    const auto is_behind = [&, reached = day - rounding_error(day)] {
        std::uint64_t behind = 0;
        chance::with_lanes(work_->system.instruction_set(), width_, [&](auto count) {
            const double* const time = lanes.time.data();
            const double* const active = lanes.active();
            std::uint64_t found = 0;
            chance::across(count, [&](std::size_t i) {
                found |= static_cast<std::uint64_t>((time[i] < reached) & (active[i] != 0));
            });
            behind = found;
        });
        return behind != 0;
    };
    work_->pause = day;
    while (is_behind()) {
        throw_if_cancelled(work_->options.stop);
        stepper_->step();
    }
}

void Particles::read_outputs(std::size_t first) {
    Measures& measures = work_->measures;
    work_->recorder.reduce_now(records_.data());
    const double* const records = records_.data();
    measures.summary.run(width_, &records, summary_.data());
    const double* values = summary_.data();
    for (std::size_t index = 0; index < measures.outputs.size(); ++index) {
        if (measures.outputs[index].kind != Output::Kind::objective) {
            std::copy_n(values, width_, &outputs_[index * slots_ + first]);
            values += width_;
        }
    }
}

void Particles::resample(std::span<const std::uint32_t> parents) {
    for (std::size_t first = 0; first < held_.size(); first += slots_) {
        const double* const from = &held_[first];
        double* const to = &spare_[first];
        // Most rows, such as the time, are the same in all.
        if (std::memcmp(from, from + 1, (count_ - 1) * sizeof(double)) == 0) {
            std::copy_n(from, count_, to);
            continue;
        }
        for (std::size_t slot = 0; slot < count_; ++slot) {
            to[slot] = from[parents[slot]];
        }
    }
    held_.swap(spare_);
    ++generation_;
    is_resampled_ = true;
}

RunOrigin Particles::origin(std::size_t particle) const {
    for (std::size_t index = 0; index < rows_.size(); ++index) {
        rows_[index].cells()[0] = held_[index * slots_ + particle];
    }
    return work_->evaluator.origin(0);
}

std::set<std::string> Particles::warnings() const {
    std::set<std::string> all;
    for (const RunState& run : runs_) {
        all.insert(run.warnings.begin(), run.warnings.end());
    }
    return all;
}

} // namespace cordon

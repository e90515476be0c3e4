// Jumps and corners in compiled expressions. A solver must not step across one, so a latch keeps
// the side that a run is on in its memory, and an indicator tells the host when that has to change.
//
// An expression reads the row that `add` returns in place of the comparison. `indicators` computes
// `watched()` and calls `indicate`; `start` and `update` compute it for one lane and call `settle`.
#pragma once

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/layout.hpp>
#include <cordon/sdk/program.hpp>

#include <cmath>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace cordon {

class Latches {
public:
    /// What memory holds of a value x: whether x > 0, whether x >= 0, or the floor of x.
    enum class Kind : std::uint8_t { above, at_least, floor };

    /// Returns the row of memory that holds this much of `value`; the first, if it has more
    /// `cells`.
    std::size_t add(Kind kind, Term value, Layout& layout, std::size_t cells = 1) {
        const auto [entry, added] = rows_.try_emplace({kind, value}, layout.memory_count);
        if (added) {
            latches_.push_back({kind, layout.memory_count, indicator_count_, cells});
            // A floor has an indicator for each way.
            const std::size_t ways = kind == Kind::floor ? 2 : 1;
            watched_.insert(watched_.end(), ways, value);
            layout.memory_count += cells;
            layout.indicator_count = indicator_count_ += ways * cells;
        }
        return entry->second;
    }

    std::size_t size() const { return latches_.size(); }
    /// The values, whose cells are a row for each indicator.
    const std::vector<Term>& watched() const { return watched_; }

    /// Turns the watched values in `batch.out` into indicators.
    CORDON_INLINE void indicate(const Batch& batch) const {
        for (const Latch& latch : latches_) {
            const double* const held = batch.memory + latch.row * batch.lanes;
            double* const out = batch.out + latch.indicator * batch.lanes;
            const std::size_t count = latch.cells * batch.lanes;
            if (latch.kind == Kind::floor) {
                double* const down = out + count;
                for_each_cell(count, [&](std::size_t i) {
                    const double x = out[i];
                    const bool undefined = std::isunordered(x, held[i]);
                    const double stale = std::isnan(x) == std::isnan(held[i]) ? -0.5 : 0.5;
                    out[i] = undefined ? stale : x - (held[i] + 1) + tie;
                    down[i] = undefined ? stale : held[i] - x;
                });
                continue;
            }
            const double if_true = latch.kind == Kind::above ? tie : 0;
            const double if_false = tie - if_true;
            for_each_cell(count, [&](std::size_t i) {
                const double x = out[i];
                const double distance = held[i] != 0 ? if_true - x : x + if_false;
                // A comparison with an undefined value is false, so it is due if held as true.
                out[i] = std::isnan(x) ? held[i] - 0.5 : distance;
            });
        }
    }

    /// Brings one lane's memory in line with its watched values. True if that changed anything.
    bool settle(Rows<const double> watched, Rows<double> memory) const {
        bool changed = false;
        for (const Latch& latch : latches_) {
            for (std::size_t cell = 0; cell < latch.cells; ++cell) {
                const double x = watched[latch.indicator + cell];
                const bool holds = latch.kind == Kind::above ? x > 0 : x >= 0;
                const double now = latch.kind == Kind::floor ? std::floor(x) : (holds ? 1 : 0);
                const double before = std::exchange(memory[latch.row + cell], now);
                changed = changed || (before != now && !(std::isnan(before) && std::isnan(now)));
            }
        }
        return changed;
    }

private:
    /// Too small to change any other number, it tips a tie to the side on which it belongs.
    static constexpr double tie = 1e-300;

    struct Latch {
        Kind kind;
        std::size_t row;
        std::size_t indicator;
        std::size_t cells;
    };

    std::vector<Latch> latches_;
    std::vector<Term> watched_;
    std::size_t indicator_count_ = 0;
    std::map<std::pair<Kind, Term>, std::size_t> rows_;
};

} // namespace cordon

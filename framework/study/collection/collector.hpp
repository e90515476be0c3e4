// Gathers a sweep's pieces, in order, into its Result. Its memory does not grow with the rows.
#pragma once

#include "study/analyses/analyses.hpp"
#include "study/collection/rerun.hpp"
#include "study/result.hpp"
#include "study/sweep/sweep.hpp"

namespace cordon {

class Collector {
public:
    /// With `keep_all`, the results of a large sweep are whole, and not a sample.
    Collector(const Sweep& sweep, bool keep_all);

    void add(Piece piece);
    /// Takes only its counts and notes, as a shard does.
    void count(const Piece& piece);
    const Result& so_far() const { return result_; }
    /// Runs the best row again, through `rerunner` if there is one, and then the analyses. Throws
    /// InputError or PluginFailure.
    Result finish(Baseline baseline, const Rerunner& rerunner = {});

private:
    void add_table(const Table& table);
    void show_best(Baseline baseline, const Rerunner& rerunner);
    void warn_if_unfinished();

    const Sweep& sweep_;
    bool keep_all_;
    AnalysisFeed feed_;
    Result result_;
    Pick best_;
    std::size_t growing_ = 0; ///< Among the trajectories that are not examples.
};

} // namespace cordon

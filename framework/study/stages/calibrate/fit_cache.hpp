// The fits of a study, kept so that each is made once for all the rows that share it.
#pragma once

#include "core/team.hpp"
#include "core/workers.hpp"
#include "study/stages/calibrate/posterior_fit.hpp"
#include "study/stages/calibrate/prediction.hpp"

#include <deque>
#include <map>
#include <memory>
#include <string>

namespace cordon {

/// Of the filter that fitted a stochastic run.
struct FilterFacts {
    std::size_t particles = 0;
    double standard_error = missing; ///< Of the estimate's log-likelihood.
    /// At fixed values: the least effective number of particles, and the report that brought it.
    double fewest = infinity;
    std::string hardest_report{};
};

struct Fit {
    std::optional<search::Estimate> estimate;        ///< None if every run failed.
    std::string failure;                             ///< The first reason for which a run failed.
    std::shared_ptr<const PosteriorFit> posterior{}; ///< Under `method: bayes`.
    std::shared_ptr<const Prediction> prediction{};  ///< With an estimate.
    FilterFacts filter{};
};

/// Any thread may call it. One that needs a fit which is under way helps with its runs.
class FitCache {
public:
    /// `weight` is its size in memory, a fit by likelihood being 1.
    Fit get(Workers& workers, const std::string& key, std::size_t weight,
            const std::function<Fit()>& make) {
        // A team makes a fit together, so those of its members that have it must make it again.
        if (Team::current() != nullptr && std::ranges::min(gather(count(key))) == 0) {
            forget(key);
        }
        std::shared_ptr<Entry> entry;
        {
            const std::scoped_lock lock(mutex_);
            const auto found = std::ranges::find(entries_, key, &Entry::key);
            weight_ += found != entries_.end() ? 0 : weight;
            entry = found != entries_.end()
                        ? *found
                        : entries_.emplace_back(std::make_shared<Entry>(Entry{key, weight}));
            while (weight_ > most_kept && entries_.size() > 1) {
                weight_ -= entries_.front()->weight;
                entries_.pop_front();
            }
        }
        workers.once(entry->made, [&] { entry->fit = make(); });
        return entry->fit;
    }

    /// Whether every fit to the same `data` so far has used this many of its values.
    bool uses_as_many(const std::string& data, std::size_t values) {
        const std::scoped_lock lock(mutex_);
        return values_used_.try_emplace(data, values).first->second == values;
    }

    std::size_t size() const {
        const std::scoped_lock lock(mutex_);
        return entries_.size();
    }

private:
    /// A fit holds a prediction of each observation, so not all of a large sweep's are kept.
    static constexpr std::size_t most_kept = 1024;

    struct Entry {
        std::string key;
        std::size_t weight;
        Workers::Once made{};
        Fit fit{};
    };

    std::ptrdiff_t count(const std::string& key) const {
        const std::scoped_lock lock(mutex_);
        return std::ranges::count(entries_, key, &Entry::key);
    }

    void forget(const std::string& key) {
        const std::scoped_lock lock(mutex_);
        if (const auto found = std::ranges::find(entries_, key, &Entry::key);
            found != entries_.end()) {
            weight_ -= (*found)->weight;
            entries_.erase(found);
        }
    }

    mutable std::mutex mutex_;
    std::map<std::string, std::size_t> values_used_;
    std::deque<std::shared_ptr<Entry>> entries_;
    std::size_t weight_ = 0;
};

} // namespace cordon

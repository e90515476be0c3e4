// The `prior` of each fitted value, checked against its bounds.
#pragma once

#include "scenario/written_law.hpp"
#include "search/fit/priors.hpp"
#include "study/stages/calibrate/observations.hpp"
#include "study/stages/calibrate/trial.hpp"

namespace cordon {

/// The values are those of the bounds and then, under `method: bayes`, each noise that the scenario
/// leaves unsaid.
class FitPriors {
public:
    /// The trial must outlive it. Throws InputError.
    FitPriors(const StageSetup& setup, const TrialSimulation& trial,
              const Observations& observations);

    const std::vector<std::string>& names() const { return names_; }
    /// Whether a prior's numbers depend on this input of the trial.
    bool reads(std::size_t input) const;

    /// At a point of the trial. A range is narrowed to where its law lives. Throws InputError.
    search::Priors at(std::span<const double> base) const;

private:
    struct Entry {
        std::size_t value;
        Node given;
        std::string path;                ///< As written.
        std::optional<WrittenLaw> law{}; ///< None for a step of a random walk.
        std::optional<std::size_t> previous{};
        std::size_t first_number = 0;     ///< Among `numbers_`.
        std::vector<std::size_t> reads{}; ///< The free values on which its numbers depend.

        search::Law law_at(std::span<const double> numbers) const;
        search::Law checked_law(std::span<const double> numbers) const;
    };

    void add_entry(std::span<const VariedPath> vary, std::size_t value, std::vector<Node>& numbers);
    std::optional<std::size_t> step_before(std::span<const VariedPath> vary,
                                           std::size_t value) const;
    void add_noises(const Observations& observations);
    void check_dependence() const;
    void check_bounds(const Entry& entry, const search::Law& law, search::Range& range) const;
    void note_flat(std::span<const VariedPath> vary) const;

    Notes& notes_;
    const TrialSimulation& trial_;
    bool is_bayes_;
    std::vector<std::string> names_;
    std::vector<search::Range> ranges_;
    std::vector<search::Prior> defaults_; ///< Flat, except for a noise.
    std::vector<Entry> entries_;
    PointFormulas numbers_;
};

} // namespace cordon

#include "study/stages/uncertainty/uncertainty.hpp"

#include "core/text.hpp"
#include "search/sensitivity.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/stages/headings.hpp"
#include "study/stages/uncertainty/draw_runner.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

using Part = Heading::Part;

class UncertaintyStage final : public Stage {
public:
    UncertaintyStage(const StageSetup& setup, const Uncertainty& request, Sampler sampler,
                     StagePtr inner)
        : context_(setup.context), simulation_(setup.simulation), inner_(std::move(inner)),
          runner_(*inner_, simulation_, context_.notes), sampler_(std::move(sampler)),
          samples_(request.samples), summaries_(request.summaries),
          keep_draws_(request.keep_draws) {
        for (const Heading& output : inner_->headings()) {
            add_headings(output, request.statistic);
        }
        refuse_clashes(headings_, "uncertainty", request.where);
        if (request.sensitivity) {
            design_sensitivity(request.where, setup.scenario.seed);
        }
    }

    const std::vector<Heading>& headings() const override { return headings_; }
    std::vector<Outline> outlines() const override {
        std::vector<Outline> tables{
            {"trajectory", 1, 1 + simulation_.traced().size() * summaries_.size()}};
        if (keep_draws_) {
            tables.push_back({"draws", samples_, 1 + sampler_.size() + shown_.size()});
        }
        if (!design_.inputs.empty()) {
            tables.push_back({"sensitivity", design_.inputs.size() * shown_.size(), 8});
        }
        return tables;
    }
    double cost() const override { return static_cast<double>(samples_) * inner_->cost(); }

    Findings run(std::span<const double> points, const Request& request) const override {
        const std::size_t width = simulation_.inputs().size();
        const std::size_t count = points.size() / width;
        const bool fitted = sampler_.uses_fit() && request.fitted != nullptr;
        const Draws with_fit = fitted ? sampler_.with(*request.fitted) : Draws{};
        const Draws& draws = fitted ? with_fit : sampler_.own();

        // Enough runs in a turn to fill the lanes, and few enough to share among threads.
        const std::size_t group = std::max<std::size_t>(1024 / samples_, 1);
        std::vector<Findings> groups((count + group - 1) / group);
        context_.workers.for_each(groups.size(), [&](std::size_t turn) {
            const std::size_t first = turn * group;
            groups[turn] =
                run_group(points.subspan(first * width, std::min(group, count - first) * width),
                          draws, request);
        });
        Findings all;
        for (std::size_t turn = 0; turn < groups.size(); ++turn) {
            all.append(std::move(groups[turn]), turn * group);
        }
        return all;
    }

private:
    /// Of an objective's columns, only the statistic counts as the objective further out.
    void add_headings(const Heading& whole, const Statistic& statistic) {
        if (whole.part != Part::hidden) {
            shown_.push_back(by_output_.size());
        }
        std::vector<Statistic>& summaries = by_output_.emplace_back(summaries_);
        if (whole.part != Part::metric && std::ranges::count(summaries, statistic) == 0) {
            summaries.push_back(statistic);
        }
        for (std::size_t k = 0; k < summaries.size(); ++k) {
            Part part = whole.part;
            if (part == Part::objective && summaries[k] != statistic) {
                part = statistic == Statistic{} ? Part::diagnostic : Part::metric;
            }
            headings_.push_back({part, summary_column(whole.column, summaries, k)});
        }
    }

    void design_sensitivity(const Location& where, std::uint64_t seed) {
        // Fewer samples give intervals too wide to rank the inputs.
        const std::size_t samples = std::max<std::size_t>(samples_, 2048);
        const std::size_t inputs = sampler_.own().inputs.size();
        check_cells(cells_in(samples, inputs + 2) *
                        static_cast<double>(inputs + simulation_.outputs().size()),
                    where, fmt::format("the runs for the indices of {} values are", inputs),
                    "Draw fewer values, or take fewer samples.");
        design_ = sampler_.at(search::sensitivity_design(inputs, samples, seed));
    }

    Findings run_group(std::span<const double> points, const Draws& draws,
                       const Request& request) const {
        const std::size_t width = simulation_.inputs().size();
        const Outcomes outcomes = runner_.run(points, draws, request.final);
        Findings found;
        for (std::size_t row = 0; row < points.size() / width; ++row) {
            const std::span<const double> point = points.subspan(row * width, width);
            found.origins.push_back(row);
            summarize(outcomes, row, request.final, found.values);
            if (std::string error = failure_of(outcomes, row, point, draws); !error.empty()) {
                found.errors.emplace(row, std::move(error));
            }
            if (request.final) {
                found.points.insert(found.points.end(), point.begin(), point.end());
                add_tables(found, point, draws, request.trace);
            }
        }
        return found;
    }

    void summarize(const Outcomes& outcomes, std::size_t row, bool final,
                   std::vector<double>& values) const {
        std::vector<double> sample(samples_);
        for (std::size_t output = 0; output < by_output_.size(); ++output) {
            const std::vector<Statistic>& summaries = by_output_[output];
            // A search reads only objectives, and what its constraints name.
            if (!final && simulation_.outputs()[output].kind == Output::Kind::metric) {
                values.insert(values.end(), summaries.size(), missing);
                continue;
            }
            for (std::size_t draw = 0; draw < samples_; ++draw) {
                sample[draw] = outcomes.of(row * samples_ + draw)[output];
            }
            const std::vector<double> summed_up = summarize_draws(sample, summaries);
            values.insert(values.end(), summed_up.begin(), summed_up.end());
            if (final && std::isnan(summed_up.front()) && outcomes.errors.empty() &&
                std::ranges::binary_search(shown_, output)) {
                context_.notes.note(in_quotes(simulation_.outputs()[output].name) +
                                    " is left empty in rows where some draw leaves it undefined.");
            }
        }
    }

    /// Leaving failed draws out would bias the summaries, so one of them fails the row.
    std::string failure_of(const Outcomes& outcomes, std::size_t row, std::span<const double> point,
                           const Draws& draws) const {
        const auto first = outcomes.errors.lower_bound(row * samples_);
        const auto end = outcomes.errors.lower_bound((row + 1) * samples_);
        if (first == end) {
            return {};
        }
        const std::vector<double> drawn =
            draws.runs(point, point.size(), first->first % samples_, 1).points;
        return fmt::format("{} of {} draws failed, the first with {}: {}",
                           std::distance(first, end), samples_,
                           describe_values(simulation_, draws.inputs, drawn), first->second);
    }

    void add_tables(Findings& found, std::span<const double> point, const Draws& draws,
                    bool trace) const {
        const std::size_t row = found.rows() - 1;
        if (keep_draws_) {
            found.tables.emplace(row, runner_.draw_table(point, draws, shown_));
        }
        if (found.errors.contains(row)) {
            return;
        }
        if (trace) {
            found.tables.emplace(row, runner_.band_table(point, draws, summaries_));
        }
        if (!design_.inputs.empty()) {
            found.tables.emplace(row, runner_.sensitivity_table(point, design_, shown_));
        }
    }

    Context& context_;
    const Simulation& simulation_;
    StagePtr inner_;
    DrawRunner runner_;
    Sampler sampler_;
    std::size_t samples_;
    std::vector<Statistic> summaries_;
    bool keep_draws_;
    Draws design_;
    std::vector<Heading> headings_;
    std::vector<std::vector<Statistic>> by_output_; ///< Those of each output, the mean first.
    std::vector<std::size_t> shown_;                ///< The outputs that are not hidden.
};

} // namespace

StagePtr add_uncertainty(const StageSetup& setup, StagePtr inner) {
    return std::make_unique<UncertaintyStage>(setup, *setup.scenario.uncertainty, Sampler(setup),
                                              std::move(inner));
}

StagePtr simulate_draws(const StageSetup& setup, Draws draws) {
    Uncertainty request = *setup.scenario.uncertainty;
    request.sensitivity = request.keep_draws = false;
    return std::make_unique<UncertaintyStage>(setup, request, Sampler(std::move(draws)),
                                              simulate(setup.simulation));
}

} // namespace cordon

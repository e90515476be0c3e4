#include "study/stages/uncertainty/uncertainty.hpp"

#include "core/team.hpp"
#include "core/text.hpp"
#include "search/sensitivity.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/stages/headings.hpp"
#include "study/stages/uncertainty/draw_runner.hpp"
#include "study/stages/uncertainty/split_outcomes.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

using Part = Heading::Part;

/// Enough to show both an outbreak that dies out and one that takes off, where each is common.
constexpr std::size_t single_paths = 6;

void check_samples(const Uncertainty& request, bool is_stochastic) {
    if (request.samples == 1 && !is_stochastic) {
        throw InputError(request.where, "one sample shows no uncertainty",
                         "Take 2 or more. Only in a stochastic run is \"samples: 1\" one path.");
    }
    if (request.draws_values() && request.replicate > request.samples) {
        throw InputError(request.where,
                         fmt::format("there is no replicate {} among {} samples",
                                     request.replicate.value_or(0), request.samples),
                         "Give uncertainty.samples the number that the first run had.");
    }
}

class UncertaintyStage final : public Stage {
public:
    UncertaintyStage(const StageSetup& setup, const Uncertainty& request, Sampler sampler,
                     StagePtr inner)
        : context_(setup.context), simulation_(setup.simulation), inner_(std::move(inner)),
          runner_(*inner_, simulation_, context_.notes), sampler_(std::move(sampler)),
          all_samples_(request.samples), only_(request.replicate),
          samples_(only_ ? 1 : request.samples), summaries_(request.summaries),
          keep_draws_(request.keep_draws),
          has_own_policies_(setup.scenario.policies.size() ==
                            simulation_.blueprint().policies.size()) {
        check_samples(request, is_stochastic());
        summaries_.resize(samples_ > 1 ? summaries_.size() : 1); // One path has no quantiles.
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
            {"trajectory", 1,
             1 + simulation_.traced().size() * (summaries_.size() + path_count())}};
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
        const Draws draws = draws_for(request);
        // Points that the ranks cannot divide evenly stay together, and their runs are shared.
        const Team* const team = Team::current();
        if (team == nullptr || !team->divides(count)) {
            return run_groups(points, draws, request);
        }
        const auto run_shared = [&](std::span<const double> all) {
            return share_out(count, 1, [&](std::size_t first, std::size_t own) {
                return run_groups(all.subspan(first * width, own * width), draws, request);
            });
        };
        if (request.final || request.trace || count <= team->size()) {
            return run_shared(points);
        }
        // A search's neighbouring candidates cost alike, so they are dealt out like cards.
        std::vector<std::size_t> order;
        std::vector<double> dealt;
        for (std::size_t member = 0; member < team->size(); ++member) {
            for (std::size_t row = member; row < count; row += team->size()) {
                order.push_back(row);
                std::ranges::copy(points.subspan(row * width, width), std::back_inserter(dealt));
            }
        }
        return put_back(run_shared(dealt), order);
    }

private:
    /// Of a search, which has only values and errors: moves each row i to `order[i]`.
    Findings put_back(Findings found, std::span<const std::size_t> order) const {
        const std::size_t width = headings_.size();
        const std::vector<double> values = found.values;
        for (std::size_t row = 0; row < order.size(); ++row) {
            std::copy_n(values.data() + row * width, width,
                        found.values.data() + order[row] * width);
        }
        for (auto& [row, reason] : std::exchange(found.errors, {})) {
            found.errors[order[row]] = std::move(reason);
        }
        return found;
    }

    Findings run_groups(std::span<const double> points, const Draws& draws,
                        const Request& request) const {
        const std::size_t width = simulation_.inputs().size();
        const std::size_t count = points.size() / width;
        // Enough runs in a turn to fill the lanes, and few enough to share among threads. A team
        // has under ten points a member here, and would not keep in step through several turns.
        const std::size_t group =
            std::max<std::size_t>(Team::current() != nullptr ? count : 1024 / samples_, 1);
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

    bool is_stochastic() const { return simulation_.replicate_input().has_value(); }
    std::size_t path_count() const { return is_stochastic() && samples_ > 1 ? single_paths : 0; }

    Draws draws_for(const Request& request) const {
        Draws draws = sampler_.uses_fit() && request.fitted != nullptr
                          ? sampler_.with(*request.fitted)
                          : sampler_.own();
        if (only_) {
            draws.values = draws.values.part((*only_ - 1) % all_samples_, 1);
            draws.first_number = static_cast<double>(*only_);
        }
        draws.replicate_input = simulation_.replicate_input();
        // An optimum looks too good on the replicates that chose it, so a search has its own.
        draws.first_number += request.final ? 0 : static_cast<double>(all_samples_);
        return draws;
    }

    /// Of an objective's columns, only the statistic counts as the objective further out.
    void add_headings(const Heading& whole, const Statistic& statistic) {
        if (whole.part != Part::hidden) {
            shown_.push_back(by_output_.size());
        }
        std::vector<Statistic>& summaries = by_output_.emplace_back(summaries_);
        if (is_stochastic()) {
            summaries.insert(summaries.begin() + 1, {Statistic::Kind::error});
        }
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
        const std::size_t inputs = sampler_.own().inputs.size() + (is_stochastic() ? 1 : 0);
        check_cells(cells_in(samples, inputs + 2) *
                        static_cast<double>(inputs + simulation_.outputs().size()),
                    where, fmt::format("the runs for the indices of {} values are", inputs),
                    "Draw fewer values, or take fewer samples.");
        const search::Points levels = search::sensitivity_design(inputs, samples, seed);
        design_ = sampler_.at(levels);
        if (const auto replicate = simulation_.replicate_input()) {
            // Chance is one more input, with a share of its own. Its level picks one of 2^32
            // streams.
            design_.inputs.push_back(*replicate);
            search::Points values(inputs);
            for (std::size_t run = 0; run < levels.size(); ++run) {
                search::Point own = design_.values.copy(run);
                own.push_back(1 + std::floor(levels[run].back() * 0x1p32));
                values.push_back(own);
            }
            design_.values = std::move(values);
        }
    }

    Findings run_group(std::span<const double> points, const Draws& draws,
                       const Request& request) const {
        const std::size_t width = simulation_.inputs().size();
        const Outcomes outcomes = runner_.run(points, draws, request.final, request.trace_detail);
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
                add_tables(found, point, draws, outcomes, request);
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
        if (draws.replicate_input) {
            return fmt::format("{} of {} replicates failed, the first being number {}{}{}: {}",
                               std::distance(first, end), samples_, drawn[*draws.replicate_input],
                               draws.inputs.empty() ? "" : ", with ",
                               describe_values(simulation_, draws.inputs, drawn), first->second);
        }
        return fmt::format("{} of {} draws failed, the first with {}: {}",
                           std::distance(first, end), samples_,
                           describe_values(simulation_, draws.inputs, drawn), first->second);
    }

    void add_tables(Findings& found, std::span<const double> point, const Draws& draws,
                    const Outcomes& outcomes, const Request& request) const {
        const std::size_t row = found.rows() - 1;
        const auto outputs = [&] {
            return runner_.output_columns(outcomes, row * samples_, samples_, shown_);
        };
        if (keep_draws_) {
            found.tables.emplace(row, runner_.draw_table(point, draws, outputs()));
        }
        if (found.errors.contains(row)) {
            return;
        }
        if (request.trace) {
            // The switches on days that a policy fixes are in every draw, and so in the first.
            MomentsByRun first;
            if (request.trace_detail) {
                first[0] = outcomes.moments.at(row * samples_);
            }
            const auto [traces, details] = runner_.trace(point, draws, request.trace_all, first);
            found.add_trace(row, band_table(traces, summaries_, path_count()),
                            band_table(details, summaries_, path_count()));
            if (is_stochastic() && has_own_policies_) {
                note_split(traces, outputs(), request.only_row);
            }
        }
        if (!design_.inputs.empty()) {
            found.tables.emplace(row, runner_.sensitivity_table(point, design_, shown_));
        }
    }

    void note_split(std::span<const Table> traces, std::span<const Column> outputs,
                    bool only_row) const {
        const std::vector<bool> is_minor = find_minor_outbreaks(traces, simulation_.traced());
        if (!is_minor.empty()) {
            context_.notes.note(describe_split(is_minor, outputs, only_row));
        }
    }

    Context& context_;
    const Simulation& simulation_;
    StagePtr inner_;
    DrawRunner runner_;
    Sampler sampler_;
    std::size_t all_samples_;
    std::optional<std::size_t> only_; ///< The one of them to run, counted from 1.
    std::size_t samples_;             ///< Those that are run.
    std::vector<Statistic> summaries_;
    bool keep_draws_;
    bool has_own_policies_; ///< False for the run with no policy, which is only a comparison.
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

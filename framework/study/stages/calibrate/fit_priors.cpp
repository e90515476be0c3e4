#include "study/stages/calibrate/fit_priors.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/fields.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

namespace cordon {
namespace {

constexpr const char* if_known = "make its min and max equal, and remove its prior.";

/// A path as the scenario wrote it, so that the items of a `*` share one note.
const std::string& as_written(const VariedPath& varied) {
    return varied.star.empty() ? varied.path : varied.star;
}

std::string middle_of(const search::Law& law) {
    return fmt::format("90% of it lies between {} and {}", format_number(law.quantile(0.05), 3),
                       format_number(law.quantile(0.95), 3));
}

} // namespace

search::Law FitPriors::Entry::law_at(std::span<const double> numbers) const {
    const double first = numbers[first_number];
    return law ? law->at(numbers.subspan(first_number))
               : search::Law{search::Law::Kind::normal, {0, first > 0 ? first : missing}};
}

search::Law FitPriors::Entry::checked_law(std::span<const double> numbers) const {
    if (law) {
        return law->checked(numbers.subspan(first_number), if_known);
    }
    if (const double step = numbers[first_number]; !(step > 0) || std::isinf(step)) {
        given.refuse("the standard deviation of a random walk's steps must be above 0",
                     "Write it like {random_walk: 0.1}.");
    }
    return law_at(numbers);
}

FitPriors::FitPriors(const StageSetup& setup, const TrialSimulation& trial,
                     const Observations& observations)
    : notes_(setup.context.notes), trial_(trial),
      is_bayes_(setup.scenario.calibrate->method == Calibration::Method::bayes),
      ranges_(trial.bounds().ranges), defaults_(ranges_.size()) {
    const std::vector<VariedPath>& vary = setup.scenario.calibrate->vary;
    std::vector<Node> numbers;
    for (std::size_t value = 0; value < vary.size(); ++value) {
        names_.push_back(trial.simulation().inputs()[trial.bounds().inputs[value]].name);
        if (vary[value].prior && ranges_[value].is_free()) {
            add_entry(vary, value, numbers);
        }
    }
    if (!numbers.empty()) {
        numbers_ = trial.simulation().formulas(numbers);
        setup.simulation.share_reads(trial.simulation());
    }
    check_dependence();
    if (is_bayes_) {
        note_flat(vary);
        add_noises(observations);
    }
    at(trial.simulation().point());
}

void FitPriors::add_entry(std::span<const VariedPath> vary, std::size_t value,
                          std::vector<Node>& numbers) {
    const Simulation& simulation = trial_.simulation();
    Entry entry{value, *vary[value].prior, as_written(vary[value])};
    entry.first_number = numbers.size();
    if (match_name(entry.given.key, WrittenLaw::names())) {
        entry.law.emplace(entry.given);
    } else {
        entry.previous = step_before(vary, value);
        if (!entry.previous) {
            return;
        }
    }
    for (Node number : entry.law ? entry.law->numbers() : std::vector{entry.given}) {
        if (parse_iso_date(trim(number.text))) {
            if (!simulation.inputs()[trial_.bounds().inputs[value]].is_day()) {
                number.refuse("this is a date, but " + names_[value] + " is not a day",
                              "Write a number.");
            }
            number.text = fmt::format("{}", number_or_day(number, simulation.calendar()));
        }
        for (const std::size_t input : simulation.formulas({&number, 1}).reads) {
            const auto found = static_cast<std::size_t>(
                std::ranges::find(trial_.bounds().inputs, input) - trial_.bounds().inputs.begin());
            if (found < ranges_.size() && ranges_[found].is_free()) {
                entry.reads.push_back(found);
            }
        }
        numbers.push_back(std::move(number));
    }
    entries_.push_back(std::move(entry));
}

/// The value from which a step of a random walk starts; none for the first of a walk. An item that
/// has an entry of its own, under its own prior, still starts the step after it.
std::optional<std::size_t> FitPriors::step_before(std::span<const VariedPath> vary,
                                                  std::size_t value) const {
    const VariedPath& own = vary[value];
    const Node& given = *own.prior;
    if (own.star.empty()) {
        given.refuse_key(
            "a random walk ties each of several values to the one before, and this is one value",
            "Give it to a path with *, as in: model.series.contact.steps.*.level");
    }
    if (!given.is_scalar()) {
        given.refuse("a random walk takes one number, the standard deviation of its steps",
                     "Write it like {random_walk: 0.1}.");
    }
    if (std::ranges::count(own.star, '*') > 1) {
        given.refuse_key("a random walk runs along one *, and this path has several",
                         "Write an entry for each walk, with one * in each.");
    }
    const std::size_t star = own.star.find('*');
    const std::size_t after = own.star.size() - star - 1;
    const auto label_of = [&](const VariedPath& item) {
        return item.path.substr(std::min(star, item.path.size()), item.path.size() - star - after);
    };
    const bool is_listed = label_of(own) == std::to_string(own.item);
    std::vector<std::string> labels;
    for (const VariedPath& other : vary) {
        if (!is_listed && other.star == own.star) {
            labels.push_back(label_of(other));
        }
    }
    notes_.note(fmt::format("The random walk of {} takes steps in {}{}. Its first value has a flat "
                            "prior, unless it has an entry of its own.",
                            own.star,
                            own.range.log ? "the logarithm, so an sd of 0.1 is about 10%"
                                          : "the value itself, not in its logarithm",
                            is_listed ? "" : ", in this order: " + join(labels)));
    if (own.item == 0) {
        return std::nullopt;
    }
    const std::string listed_before =
        own.star.substr(0, star) + std::to_string(own.item - 1) + own.star.substr(star + 1);
    for (std::size_t other = 0; other < vary.size(); ++other) {
        if ((vary[other].star == own.star && vary[other].item + 1 == own.item) ||
            (is_listed && equal_ignoring_case(vary[other].path, listed_before))) {
            if (own.range.log && vary[other].range.min <= 0) {
                vary[other].min.refuse("a random walk in the logarithm cannot start from 0",
                                       "Give a min above 0.");
            }
            return other;
        }
    }
    given.refuse_key("this random walk has a gap before " + own.path,
                     "Remove the entry of the item before it, or the random walk.");
}

/// The priors are wide on a log scale, since a noise is known to a few powers of ten at best.
void FitPriors::add_noises(const Observations& observations) {
    const std::vector<std::string> names = observations.noise_names();
    for (std::size_t i = 0;
         const search::FreeNoise& noise : observations.likelihood().free_noises()) {
        const std::string& name = names_.emplace_back(names[i++]);
        std::string prior;
        if (noise.law == search::ErrorLaw::negative_binomial) {
            // A flat prior would put much of its weight where the law is already Poisson's.
            const search::Law law{search::Law::Kind::lognormal, {std::log(noise.typical), 2}};
            ranges_.push_back({1e-4, 1e7, true});
            defaults_.push_back({law});
            prior = "a lognormal prior: " + middle_of(law);
        } else {
            ranges_.push_back({1e-6 * noise.typical, 100 * noise.typical, true});
            defaults_.emplace_back();
            prior = fmt::format("a prior that is flat in its logarithm, from {} to {}",
                                format_number(ranges_.back().min, 3),
                                format_number(ranges_.back().max, 3));
        }
        notes_.note(fmt::format("{} is sampled under {}. For another, give the series \"{}: NAME\" "
                                "and vary parameters.NAME.",
                                name, prior, name.substr(name.rfind('.') + 1)));
    }
}

void FitPriors::check_dependence() const {
    std::vector<search::Prior> links(ranges_.size());
    for (const Entry& entry : entries_) {
        links[entry.value] = {{}, entry.previous, entry.reads};
        if (!is_bayes_ && !entry.reads.empty()) {
            entry.given.refuse(
                fmt::format("this prior depends on {}, which is fitted too, and such a posterior's "
                            "mode says little of where its mass lies",
                            names_[entry.reads.front()]),
                "Add \"method: bayes\" under calibrate, or write a number here.");
        }
    }
    const std::vector<std::size_t> order = search::Priors::in_order(links);
    for (const Entry& entry : entries_) {
        if (!entry.reads.empty() && std::ranges::count(order, entry.value) == 0) {
            entry.given.refuse("the prior of " + names_[entry.value] +
                                   " depends on that value itself, or on a prior that does",
                               "Write numbers in one of them.");
        }
    }
}

void FitPriors::note_flat(std::span<const VariedPath> vary) const {
    for (const bool is_log : {false, true}) {
        std::vector<std::string> paths;
        for (const VariedPath& varied : vary) {
            if (!varied.prior && varied.range.is_free() && varied.range.log == is_log &&
                std::ranges::count(paths, as_written(varied)) == 0) {
                paths.push_back(as_written(varied));
            }
        }
        if (!paths.empty()) {
            notes_.note(
                fmt::format("With no \"prior\", the prior is flat {}between the bounds: {}.",
                            is_log ? "in the logarithm " : "", join(paths)));
        }
    }
}

void FitPriors::check_bounds(const Entry& entry, const search::Law& law,
                             search::Range& range) const {
    const std::string& name = names_[entry.value];
    if (const std::string reading = entry.law->reading(); !reading.empty()) {
        notes_.note(fmt::format("The prior of {} is read as [{}]: {}.", entry.path, reading,
                                middle_of(law)));
    }
    const auto [lowest, highest] = law.support();
    const search::Range cut{std::max(range.min, lowest), std::min(range.max, highest), range.log};
    // A vague prior has little of its mass inside the bounds, but is about as dense there as
    // anywhere.
    const double densest = std::fmax(law.log_density(cut.min), law.log_density(cut.max));
    const bool is_vague = densest > law.log_density(law.quantile(0.5)) - 0.1;
    const double reached = std::min(law.below(range.max), 1 - law.below(range.min));
    const std::string fault = fmt::format("{}, but {} is kept between {} and {}", middle_of(law),
                                          name, format_number(range.min), format_number(range.max));
    if (!cut.is_free() || !(law.below(cut.max) > law.below(cut.min)) ||
        (reached < 0.01 && !is_vague)) {
        entry.given.refuse("this prior lies outside its bounds: " + fault,
                           "Widen the bounds, or correct the prior. Its numbers are in the value's "
                           "own unit, whatever the scale.");
    }
    if (reached < 0.25 && !is_vague) {
        notes_.warn(
            fmt::format("The bounds cut off most of a prior: {}. Only its tail is used.", fault));
    }
    if (!is_bayes_ && densest == infinity) {
        entry.given.refuse(
            "this prior's density is infinite at a bound, so the posterior has no mode",
            "Add \"method: bayes\" under calibrate, or choose shapes of 1 or more.");
    }
    if (cut != range && std::isfinite(highest)) {
        notes_.note(fmt::format("The prior of {} keeps it between {} and {}, inside its bounds.",
                                entry.path, format_number(cut.min), format_number(cut.max)));
    }
    range = cut;
}

bool FitPriors::reads(std::size_t input) const {
    return std::ranges::count(numbers_.reads, input) > 0;
}

search::Priors FitPriors::at(std::span<const double> base) const {
    const search::LawNumbers numbers_at =
        [this, point = std::vector(base.begin(), base.end())](const search::Points& values) {
            const std::size_t batch_size = trial_.simulation().batch_size();
            search::Points rows(numbers_.size());
            for (std::size_t first = 0; first < values.size(); first += batch_size) {
                const search::Points part =
                    values.part(first, std::min(batch_size, values.size() - first));
                const std::vector<double> all = numbers_(trial_.bounds().points_from(point, part));
                for (std::size_t row = 0; row < part.size(); ++row) {
                    rows.push_back(std::span(all).subspan(row * numbers_.size(), numbers_.size()));
                }
            }
            return rows;
        };
    std::vector<search::Range> ranges = ranges_;
    std::vector<search::Prior> priors = defaults_;
    search::Points lowest(ranges.size(), 1); // Puts in the values that are held fixed.
    std::ranges::transform(ranges, lowest[0].begin(), &search::Range::min);
    const search::Point numbers = entries_.empty() ? search::Point() : numbers_at(lowest).copy(0);
    bool is_nested = false;
    for (const Entry& entry : entries_) {
        search::Prior& prior = priors[entry.value] = {search::Law{}, entry.previous, entry.reads};
        if (entry.reads.empty()) {
            prior.law = entry.checked_law(numbers);
            if (entry.law) {
                check_bounds(entry, *prior.law, ranges[entry.value]);
            }
        } else {
            prior.law_at = [&entry](std::span<const double> row) { return entry.law_at(row); };
            is_nested = true;
        }
    }
    return {std::move(ranges), std::move(priors), is_nested ? numbers_at : nullptr};
}

} // namespace cordon

#include "scenario/stages.hpp"

#include "core/text.hpp"
#include "scenario/keys.hpp"
#include "scenario/written_law.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

std::optional<Node> read_prior(const Node* prior) {
    if (prior == nullptr) {
        return std::nullopt;
    }
    if (!prior->is_map() || prior->items.size() != 1) {
        prior->refuse("a prior is one distribution with its numbers",
                      "Write it like {normal: [2, 1]}, or leave it out for a flat one.");
    }
    std::vector<std::string> names = WrittenLaw::names();
    names.emplace_back("random_walk");
    prior->allow_keys("a prior", names);
    return prior->items.front();
}

void refuse_priors(std::span<const VariedPath> vary) {
    for (const VariedPath& varied : vary) {
        if (varied.prior) {
            varied.prior->refuse_key(
                R"(only a value that is fitted to data, by "fit", can have a prior)",
                "Remove it. A value that is just uncertain goes under uncertainty.draw.");
        }
    }
}

VariedPath read_varied(const Node& entry, const Calendar& calendar) {
    if (!entry.is_map()) {
        entry.refuse(in_quotes(entry.key) + " needs the bounds to search between",
                     fmt::format("Write them as in: {}: {{min: 0, max: 1}}", entry.key));
    }
    const Fields fields(entry, keys::bounds);
    const Node& min = fields.need("min");
    const Node& max = fields.need("max");
    const search::Range range{number_or_day(min, calendar), number_or_day(max, calendar),
                              fields.is_log_scale()};
    if (range.min > range.max) {
        max.refuse(fmt::format("max is below min, which is {}", min.text), "Swap them.");
    }
    if (range.log && range.min <= 0) {
        min.refuse("a log scale cannot reach 0", "Give a min above 0, such as 1e-6.");
    }
    return {entry.key, entry.key_where, range, min, max, read_prior(fields.find("prior"))};
}

std::vector<VariedPath> read_vary(const Node& vary, const Calendar& calendar) {
    if (!vary.is_map() || vary.items.empty()) {
        vary.refuse("\"vary\" must map paths to their bounds",
                    "Write it as in: vary: {policy.severity: {min: 0, max: 1}}");
    }
    if (vary.items.size() > limits::varied.value()) {
        throw over_limit(limits::varied, vary.key_where, "the search is", "Vary fewer values.");
    }
    std::vector<VariedPath> paths;
    for (const Node& entry : vary.items) {
        paths.push_back(read_varied(entry, calendar));
        if (const Node* const sum = entry.find("sum")) {
            if (entry.key.find('*') == std::string::npos) {
                sum->refuse_key("\"sum\" is the total of the items of a path with *",
                                "Write it as in: policy.levels.*: {min: 0, max: 1, sum: 1}");
            }
            paths.back().sum = *sum;
        }
    }
    return paths;
}

void read_fit(const Fields& fields, Calibration& calibration) {
    const Node& fit = fields.need("fit");
    if (const Node* targets = fields.find("targets")) {
        targets->refuse_key(R"(calibrate takes "fit" or "targets", not both)", "Remove one.");
    }
    if (!fit.is_map() || fit.items.empty()) {
        fit.refuse(R"("fit" must map signals of the model to columns of the data)",
                   "Write it as in: fit: {rise(66e6 * D): new_deaths}");
    }
    for (const Node& entry : fit.items) {
        calibration.fit.push_back(
            read_fitted_series(entry, fields.choice<search::ErrorLaw>("likelihood")));
    }
    if (const Node* data = fields.find("data")) {
        calibration.with.push_back({"data", *data, data->key_where});
    }
    calibration.fit_where = fit.key_where;
    calibration.evaluations = fields.count("evaluations");
    calibration.particles = fields.count("particles");
    calibration.forecast = fields.count("forecast").value_or(0);
    calibration.forecast_where = fields.copy("forecast").where;
    calibration.method = fields.choice("method", calibration.method);
    calibration.draws = fields.count("draws").value_or(calibration.draws);
    if (fields.find("draws") != nullptr && calibration.method != Calibration::Method::bayes) {
        fields.need("draws").refuse_key(
            "\"draws\" is the size of a posterior, and only \"method: bayes\" makes one",
            "Add that method, or remove this. The draws of a likelihood fit are "
            "uncertainty.samples.");
    }
}

void read_targets(const Fields& fields, Calibration& calibration) {
    const Node& targets = fields.need("targets");
    for (const char* key :
         {"data", "likelihood", "method", "draws", "particles", "evaluations", "forecast"}) {
        if (const Node* given = fields.find(key)) {
            given->refuse_key(in_quotes(key) + R"( belongs with "fit", not with "targets")",
                              "Remove it.");
        }
    }
    for (const Node& target : targets.as_map()) {
        calibration.targets.push_back({{target.key, target.key_where}, target});
    }
    if (calibration.targets.empty()) {
        targets.refuse("there are no targets", R"x(Add one, as in: targets: {"argmax(I)": 65})x");
    }
}

/// Moves the keys that describe a table, such as `file` and `where`, out of `draw`.
std::optional<DrawTable> take_table(Node& draw) {
    Node source = Node::map(draw.where);
    for (const data::SourceKey& key : data::source_keys()) {
        if (const Node* const given = draw.find(key.name)) {
            source.put(key.name, *given);
            draw.erase(key.name);
        }
    }
    if (source.items.empty()) {
        return std::nullopt;
    }
    return DrawTable{data::SourceSpec::parse(source, data::SourceKey::Use::any_table)};
}

/// Reads the distributions under `draw`, and `draw: fitted` or `fitted: true` among them.
void read_draws(Node draw, const Calendar& calendar, const std::optional<Calibration>& calibration,
                Uncertainty& uncertainty) {
    uncertainty.table = take_table(draw);
    const Node* flag = draw.find("fitted");
    const bool is_fitted = lower(draw.text) == "fitted" || (flag != nullptr && flag->as_boolean());
    if (is_fitted && (!calibration || calibration->fit.empty())) {
        (flag != nullptr ? *flag : draw)
            .refuse(
                "there is no fit to draw from",
                "Add \"fit\" under calibrate. Targets are met exactly, and leave no uncertainty.");
    }
    if (is_fitted && calibration->vary.empty()) {
        draw.refuse("the fit varies no value, so there is none to draw",
                    "Add \"vary\" under calibrate, or take this out.");
    }
    uncertainty.fitted = is_fitted ? calibration->vary.size() : 0;
    const std::size_t count = uncertainty.fitted + draw.items.size() - (flag != nullptr ? 1 : 0);
    if (draw.is_list() || (count == 0 && !uncertainty.table)) {
        draw.refuse(
            R"("draw" must map paths to their laws, or be "fitted")",
            "Write it as in: draw: {model.r0: {uniform: [2, 3]}}, or draw: {file: posterior.csv}");
    }
    if (count > limits::varied.value()) {
        throw over_limit(limits::varied, draw.key_where, "the draws are",
                         "Draw the values that matter most.");
    }
    for (const Node& entry : draw.items) {
        if (&entry != flag) {
            uncertainty.drawn.emplace_back(entry, calendar);
        }
    }
}

/// Refuses Sobol' indices, at their `key`, unless values are drawn, each on its own.
void check_independent(const Node& key, const Uncertainty& uncertainty) {
    const std::string need = "Sobol' indices need independent inputs, and ";
    const std::string own_laws = "Give each value a law of its own under \"draw\".";
    if (uncertainty.starts_filtered) {
        key.refuse_key(need + "filtered states are correlated", "Remove this, or \"start\".");
    }
    if (!uncertainty.draws_values()) {
        key.refuse_key("Sobol' indices are those of drawn values, and none is drawn",
                       "Add some, as in: draw: {model.r0: {uniform: [2, 3]}}");
    }
    if (uncertainty.table) {
        key.refuse_key(need + "a table's may be correlated", own_laws);
    }
    if (uncertainty.fitted > 0) {
        key.refuse_key(need + "fitted values are correlated", own_laws);
    }
}

} // namespace

Calibration read_calibration(const Node& block, const Calendar& calendar) {
    const Fields fields(block, keys::calibrate);
    Calibration calibration{block.key_where};
    calibration.with = read_assignments(fields.copy("with"));
    (fields.find("fit") != nullptr ? read_fit : read_targets)(fields, calibration);
    // A fit with nothing to vary gives the likelihood of the scenario as it stands.
    if (calibration.fit.empty() || fields.find("vary") != nullptr) {
        calibration.vary = read_vary(fields.need("vary"), calendar);
    }
    if (calibration.fit.empty()) {
        refuse_priors(calibration.vary);
    }
    for (const VariedPath& varied : calibration.vary) {
        if (!varied.sum.is_empty()) {
            varied.sum.refuse_key("calibrate cannot hold a sum; only optimize can",
                                  "Vary weights under \"parameters\", with one of them fixed, and "
                                  "write each item as a share of them, as in: a / (a + b + 1)");
        }
    }
    return calibration;
}

Optimization read_optimization(const Node& block, const Calendar& calendar,
                               std::size_t objectives) {
    const Fields fields(block, keys::optimize);
    Optimization search{block.key_where, read_vary(fields.need("vary"), calendar)};
    refuse_priors(search.vary);
    const Node subject_to = fields.copy("subject_to");
    for (const Node& item : subject_to.as_list()) {
        if (!item.is_scalar()) {
            item.refuse("a constraint must be a comparison, written as text",
                        "Write it like: subject_to: [\"peak <= 0.2\"]");
        }
        search.constraints.emplace_back(item.text, item.where);
    }
    if (const Node* method = fields.find("method")) {
        search.method = fields.choice("method", Optimization::Method::global);
        search.method_where = method->where;
        if (search.method != Optimization::Method::global && objectives > 1) {
            method->refuse(lower(method->text) + " takes one objective, and cannot find a front",
                           "Remove \"method\". Or keep one objective, bound the others under "
                           "subject_to, and sweep those bounds.");
        }
    }
    search.starts = fields.count("starts");
    if (const Node* points = fields.find("points")) {
        if (objectives == 1) {
            points->refuse_key("\"points\" is the size of a front, but there is only one objective",
                               "To search longer, set \"evaluations\".");
        }
        search.front_size = static_cast<std::size_t>(
            points->as_integer(static_cast<std::int64_t>(objectives), 2000));
    }
    search.evaluations = fields.count("evaluations");
    return search;
}

Uncertainty read_uncertainty(const Node& block, const Calendar& calendar,
                             const std::optional<Calibration>& calibration) {
    const Fields fields(block, keys::uncertainty);
    Uncertainty uncertainty{block.key_where};
    if (const Node* const draw = fields.find("draw")) {
        read_draws(*draw, calendar, calibration, uncertainty);
    }
    uncertainty.starts_filtered = fields.choice<int>("start") == 1;
    if (uncertainty.starts_filtered) {
        if (!calibration || calibration->fit.empty()) {
            fields.need("start").refuse("there is no fit, and so there are no filtered states",
                                        "Add \"fit\" under calibrate, or remove this.");
        }
        uncertainty.fitted = calibration->vary.size();
    }
    uncertainty.replicate = fields.count("replicate");
    uncertainty.samples = fields.count("samples").value_or(uncertainty.samples);
    uncertainty.statistic = read_statistic(fields.find("statistic"));
    uncertainty.summaries = read_summaries(fields.find("quantiles"));
    uncertainty.sensitivity = fields.flag("sensitivity").value_or(false);
    uncertainty.keep_draws = fields.flag("keep_draws").value_or(false);
    if (uncertainty.sensitivity) {
        check_independent(fields.need("sensitivity"), uncertainty);
    }
    return uncertainty;
}

} // namespace cordon

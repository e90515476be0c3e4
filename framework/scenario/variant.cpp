#include "scenario/variant.hpp"

#include "core/lanes.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "scenario/formulas.hpp"
#include "scenario/keys.hpp"

#include <fmt/format.h>

#include <set>

namespace cordon {
namespace {

std::uint32_t read_instruction_set(const Fields& solver) {
    constexpr std::uint32_t automatic = CORDON_ISA_AVX512 + 1;
    const std::uint32_t best = best_instruction_set();
    const std::uint32_t chosen = solver.choice("instruction_set", automatic);
    if (chosen != automatic && chosen > best) {
        solver.need("instruction_set")
            .refuse("this processor does not have " + solver.text("instruction_set"),
                    fmt::format("Its best is {}.", instruction_set_name(best)));
    }
    return chosen == automatic ? best : chosen;
}

Solver read_solver(const Fields& fields) {
    Solver solver;
    solver.method = fields.choice("method", solver.method);
    solver.rtol = fields.number("rtol").value_or(solver.rtol);
    solver.atol = fields.number("atol").value_or(solver.atol);
    solver.step = fields.number("step").value_or(solver.step);
    solver.max_step = fields.number("max_step").value_or(solver.max_step);
    solver.max_steps = fields.number("max_steps").value_or(solver.max_steps);
    solver.max_switches = fields.number("max_switches").value_or(solver.max_switches);
    if (solver.method == Solver::Method::euler) {
        fields.need("step");
    } else if (const Node* const step = fields.find("step");
               step != nullptr && solver.method == Solver::Method::gillespie) {
        step->refuse_key("the exact method takes no step",
                         "Remove it, or write \"method: binomial\".");
    } else if (step != nullptr && solver.method != Solver::Method::binomial) {
        step->refuse_key("only Euler's method takes a fixed step, and the stochastic \"binomial\"",
                         "Add \"method: euler\", or cap the adaptive steps with \"max_step\".");
    }
    return solver;
}

void check_name(const Node& entry, std::string_view what) {
    if (!is_plain_name(entry.key) || entry.key.find('.') != std::string::npos) {
        entry.refuse_key(fmt::format("{} cannot name {}", in_quotes(entry.key), what),
                         "Use letters, digits and underscores, and start with a letter.");
    }
    if (entry.key == "objective" || entry.key == "error" || entry.key == "case" ||
        entry.key == "horizon") {
        entry.refuse_key(in_quotes(entry.key) + " is a column of Cordon's own",
                         "Choose another name.");
    }
}

MetricRequest read_metric(const Node& entry) {
    check_name(entry, "a metric");
    if (!entry.is_map()) {
        return {entry.key, Expression(entry.as_text(), entry.where)};
    }
    const Fields fields(entry, keys::metric);
    const Node& expression = fields.need("expression");
    return {entry.key, Expression(expression.as_text(), expression.where), fields.text("title"),
            fields.text("unit"), fields.copy("by")};
}

std::vector<MetricRequest> read_metrics(const Node& block) {
    std::vector<MetricRequest> metrics;
    std::set<std::string> names;
    // A list picks some of the model's own.
    for (Node entry : block.is_map() ? block.as_map() : block.as_list()) {
        if (!block.is_map()) {
            entry.key = entry.as_text();
            entry.key_where = entry.where;
            if (!is_plain_name(entry.key) || !names.insert(entry.key).second) {
                entry.refuse("a list of metrics names each of the model's own at most once",
                             "To define one, write a map, as in: metrics: {peak: max(I)}");
            }
        }
        metrics.push_back(read_metric(entry));
    }
    return metrics;
}

/// Reads `policy` or `policies`, or else `objective` or `objectives`.
std::vector<PluginEntry> read_entries(const Fields& top, const std::string& one,
                                      const std::string& many, std::string_view what) {
    if (const Node* const block = top.find(one)) {
        return {{one, one, *block}};
    }
    const Node map = top.copy(many);
    if ((!map.is_map() && !map.is_empty()) || map.find("plugin") != nullptr) {
        map.refuse(
            fmt::format("{} must map names of your choice to blocks", in_quotes(many)),
            fmt::format("Write it as in: {}: {{first: {{plugin: ID}}, second: {{plugin: ID}}}}",
                        many));
    }
    std::vector<PluginEntry> entries;
    for (const Node& entry : map.items) {
        check_name(entry, what);
        if (entry.text != "null") {
            entries.push_back({entry.key, many + '.' + entry.key, entry});
        }
    }
    return entries;
}

/// Relative paths start where they were written, so the same words may name two files. How a folder
/// is spelt must not count, or a fit that is resumed from elsewhere would start again.
void append_folders(const Node& node, std::map<std::string, std::string>& resolved,
                    std::string& text) {
    const auto [folder, is_new] =
        resolved.try_emplace(node.where.source ? node.where.source->folder : "");
    if (std::error_code ignored; is_new) {
        folder->second =
            std::filesystem::weakly_canonical(std::filesystem::path(".") / folder->first, ignored);
    }
    text += folder->second + '\n';
    for (const Node& item : node.items) {
        append_folders(item, resolved, text);
    }
}

} // namespace

Settings::Settings(Node tree) : document(std::move(tree)) {
    check_top_keys(document);
    const Fields top(document, keys::top);
    model = top.copy("model");
    data = {top.copy("data"), top.copy("regions"), top.copy("period"), document.where};
    if (const Node* const date = top.find("start_date")) {
        start_date = date->as_date();
    }
    time_unit = top.choice("time_unit", time_unit);
    if (const Node* const given = top.find("seed")) {
        seed = static_cast<std::uint64_t>(given->as_integer(0, std::int64_t{1} << 53));
    }
    const Node* const solver = top.find("solver");
    instruction_set =
        solver != nullptr ? read_instruction_set({*solver, keys::solver}) : best_instruction_set();
}

void Settings::check_time_unit(const Settings& changed) const {
    if (changed.time_unit != time_unit) {
        throw InputError(changed.place_of({"time_unit"}), "a study has one time_unit throughout",
                         "Give it at the top of the scenario, and nowhere else.");
    }
}

bool Settings::has(std::string_view path) const {
    const Node* const node = find_path(document, path);
    return node != nullptr && !node->is_empty();
}

Location Settings::place_of(std::initializer_list<std::string_view> keys) const {
    const auto* const first =
        std::ranges::find_if(keys, [&](std::string_view key) { return has(key); });
    return first != keys.end() ? document.find(*first)->key_where : document.where;
}

Variant::Variant(Node tree, double trace_days) : Settings(std::move(tree)), trace_step(trace_days) {
    const Fields top(document, keys::top);
    top.need("model");
    policies = read_entries(top, "policy", "policies", "a policy");
    objectives = read_entries(top, "objective", "objectives", "an objective");
    if (const Node* const given = top.find("metrics")) {
        metrics = read_metrics(*given);
    }
    parameters = read_parameters(top.copy("parameters"));
    horizon = top.copy("horizon");
    if (!horizon.is_empty() && !is_formula(horizon, true)) {
        read_input({{.name = "horizon", .flags = CORDON_VARIABLE_DAY, .range = positive}, {}},
                   horizon, calendar());
    }
    StudyFormulas formulas(*this);
    if (const Node* const given = top.find("solver")) {
        const Node block = formulas.computed(*given, keys::solver);
        const Fields fields(block, keys::solver);
        solver = read_solver(fields);
        sets_max_steps = fields.find("max_steps") != nullptr;
    }
    if (const Node* const given = top.find("calibrate")) {
        calibrate = read_calibration(formulas.computed(*given, keys::calibrate), calendar());
    }
    if (const Node* const given = top.find("optimize")) {
        optimize = read_optimization(formulas.computed(*given, keys::optimize), calendar(),
                                     objectives.size());
    }
    if (const Node* const given = top.find("uncertainty")) {
        uncertainty =
            read_uncertainty(formulas.computed(*given, keys::uncertainty), calendar(), calibrate);
        for (Distribution& law : uncertainty->drawn) {
            formulas.find_typical(law);
        }
    } else if (solver.is_stochastic()) {
        uncertainty = read_uncertainty(Node::map(place_of({"solver"})), calendar(), calibrate);
        uncertainty->where = place_of({"solver"});
    }
    pinned = formulas.pinned();
}

Variant Variant::with(std::span<const Assignment> changes) const {
    Node changed = document;
    for (const Assignment& change : changes) {
        assign(changed, change);
    }
    Variant variant(std::move(changed), trace_step);
    variant.traced_by = traced_by;
    check_time_unit(variant);
    return variant;
}

std::string Variant::fit_identity() const {
    Node relevant = document;
    for (const char* key : {"objective", "objectives", "optimize", "uncertainty"}) {
        relevant.erase(key);
    }
    std::string text = relevant.identity();
    std::map<std::string, std::string> resolved;
    append_folders(relevant, resolved, text);
    return text;
}

bool may_be_input(std::string_view path) {
    const std::array<std::string, 7> starts{"parameters", "model",      "policy", "policies",
                                            "objective",  "objectives", "horizon"};
    return match_name(split(path, '.').front(), starts).has_value();
}

} // namespace cordon

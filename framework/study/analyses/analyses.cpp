#include "study/analyses.hpp"

#include "core/text.hpp"
#include "expression/syntax.hpp"
#include "study/analyses/analysis.hpp"
#include "table/stack.hpp"

#include <algorithm>

namespace cordon {
namespace {

std::span<const Node> entries(const Node& scenario) {
    const Node* analyses = scenario.find("analyses");
    if (analyses != nullptr && !analyses->is_map() && !analyses->is_empty()) {
        analyses->refuse(
            "\"analyses\" must be a map of table names to plugins",
            "Write, for example: analyses: {front: {plugin: pareto, minimize: [a, b]}}");
    }
    if (analyses != nullptr && analyses->find("plugin") != nullptr) {
        analyses->find("plugin")->refuse_key("an analysis needs a name for its table",
                                             "Write: analyses: {NAME: {plugin: ...}}");
    }
    return analyses != nullptr ? analyses->as_map() : std::span<const Node>();
}

std::vector<std::string> names_of(const std::vector<Table>& tables) {
    std::vector<std::string> names(tables.size());
    std::ranges::transform(tables, names.begin(), &Table::name);
    return names;
}

/// The table that `setting` names, or null.
const Table* find_table(const Node& setting, const std::vector<Table>& tables) {
    const auto index =
        setting.is_scalar() ? match_name(setting.text, names_of(tables)) : std::nullopt;
    return index ? &tables[*index] : nullptr;
}

[[noreturn]] void refuse_input(const Node& from, const std::vector<Table>& tables) {
    from.refuse("the study has no table " + in_quotes(from.text),
                suggest(from.text, names_of(tables)) + " For a file, write: from: {file: NAME}");
}

/// The name becomes a file's, perhaps on a system that ignores case.
void check_name(const Node& entry, const std::string& name, const std::vector<Table>& tables) {
    constexpr std::size_t longest = 100;
    const auto allowed = [](char c) {
        return c == '-' || (c != '.' && is_plain_name(std::string{'_', c}));
    };
    if (name.empty() || name.size() > longest || name.front() == '-' ||
        !std::ranges::all_of(name, allowed)) {
        entry.refuse_key(in_quotes(name) + " cannot name a table, and so a file",
                         "Use up to 100 letters, digits, underscores and hyphens.");
    }
    if (std::ranges::any_of(tables, [&](const Table& t) { return lower(t.name) == lower(name); })) {
        entry.refuse_key("the study has a table " + in_quotes(name) + " already",
                         "Give this analysis another name.");
    }
}

void check_order(const Node& name, std::span<const Node> still_to_run) {
    if (name.is_scalar() && std::ranges::count(still_to_run, name.text, &Node::key) > 0) {
        name.refuse("table " + in_quotes(name.text) + " has not been made yet",
                    "Analyses run in the order written; move that one above this one.");
    }
}

/// Stops a trial run at a table whose columns will be known only once a study has run.
struct NotKnownYet : std::exception {};

} // namespace

void check_analyses(Context& context, const Node& scenario, const Table& results) {
    // A table with no columns stands for one whose columns are not known yet.
    std::vector<Table> tables{{"results", results.select({}).columns}, {"trajectory"}};
    const bool may_have_more = results.columns.empty() || scenario.find("calibrate") != nullptr ||
                               scenario.find("uncertainty") != nullptr;
    bool all_known = !may_have_more;
    const std::span<const Node> all = entries(scenario);
    for (std::size_t index = 0; index < all.size(); ++index) {
        check_name(all[index], all[index].key, tables);
        Analysis analysis(context, scenario, all[index]);
        analysis.silence();
        check_order(analysis.from(), all.subspan(index));
        const bool runs_a_scenario = analysis.from().find("scenario") != nullptr;
        const auto outside = runs_a_scenario ? nullptr : analysis.outside_input();
        const Table* input = outside ? outside.get() : find_table(analysis.from(), tables);
        if (input == nullptr && all_known && !runs_a_scenario) {
            refuse_input(analysis.from(), tables);
        }
        bool known = true;
        try {
            analysis.start([&](const Node& setting) {
                check_order(setting, all.subspan(index));
                const Table* own = find_table(setting, tables);
                const bool may_be_own = !all_known && setting.is_scalar() &&
                                        setting.text.find_first_of("./") == std::string::npos;
                known = own != nullptr ? !own->columns.empty()
                                       : !may_be_own && setting.find("scenario") == nullptr;
                return known ? own : throw NotKnownYet();
            });
        } catch (const InputError&) {
            if (known) {
                throw;
            }
        }
        if (known && input != nullptr && !input->columns.empty()) {
            std::ranges::move(analysis.run(input->select({})), std::back_inserter(tables));
        } else {
            tables.push_back({analysis.name()});
            all_known = false;
        }
    }
}

void run_analyses(Context& context, const Node& scenario, Result& result) {
    for (const Node& entry : entries(scenario)) {
        Analysis analysis(context, scenario, entry);
        const auto outside = analysis.outside_input();
        const Table* input = outside ? outside.get() : find_table(analysis.from(), result.tables);
        if (input == nullptr) {
            refuse_input(analysis.from(), result.tables);
        }
        analysis.start([&](const Node& setting) { return find_table(setting, result.tables); });
        for (Table& table : analysis.run(*input)) {
            check_name(entry, table.name, result.tables);
            result.tables.push_back(std::move(table));
        }
        if (Node* analyses = result.scenario.find("analyses");
            analyses != nullptr && &result.scenario != &scenario) {
            analyses->put(entry.key, analysis.resolved());
        }
    }
}

AnalysisFeed::AnalysisFeed(Context& context, const Node& scenario, const Table& results)
    : kept_(results.select({})) {
    for (const Node& entry : entries(scenario)) {
        auto analysis = std::make_unique<Analysis>(context, scenario, entry);
        const bool reads_results = lower(analysis->from().text) == "results";
        try {
            analysis->start([&](const Node& setting) -> const Table* {
                if (reads_results || lower(setting.text) == "results") {
                    needs_every_row_.emplace(setting.where, "this table is read as a whole");
                }
                throw NotKnownYet();
            });
            if (reads_results) {
                std::vector<bool> none;
                analysis->shortlist(kept_, none);
                readers_.push_back(std::move(analysis));
            }
        } catch (const InputError& reason) {
            if (reads_results && !needs_every_row_) {
                needs_every_row_ = reason;
            }
        }
    }
}

AnalysisFeed::~AnalysisFeed() = default;

void AnalysisFeed::add(const Table& chunk) {
    if (readers_.empty() && !needs_every_row_) {
        return;
    }
    stack(kept_, chunk);
    // Waiting until the rows have doubled keeps the work linear, even if few can be dropped.
    constexpr std::size_t fewest = 4096;
    if (!needs_every_row_ && kept_.rows() >= std::max(fewest, 2 * rows_after_thinning_)) {
        thin();
    }
}

Table AnalysisFeed::take() { return std::move(kept_); }

void AnalysisFeed::thin() {
    std::vector<bool> keep(kept_.rows());
    keep.front() = true; // Analyses warn if their condition leaves nothing of some rows.
    for (const auto& analysis : readers_) {
        analysis->shortlist(kept_, keep);
    }
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < keep.size(); ++row) {
        if (keep[row]) {
            rows.push_back(row);
        }
    }
    kept_ = kept_.select(rows);
    rows_after_thinning_ = rows.size();
}

} // namespace cordon

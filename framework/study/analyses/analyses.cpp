#include "study/analyses/analyses.hpp"

#include "core/text.hpp"
#include "scenario/blueprint.hpp"
#include "study/analyses/analysis.hpp"
#include "study/inputs/cell_limit.hpp"
#include "table/stack.hpp"

#include <algorithm>
#include <cctype>

namespace cordon {
namespace {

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
                lower(from.text) == "trajectory"
                    ? "A simulation keeps it with: output: {trajectory: true}"
                : lower(from.text) == "draws" ? "A simulation has one if it draws values under "
                                                "\"uncertainty\", or its solver is stochastic."
                                              : suggest(from.text, names_of(tables)) +
                                                    " For a file, write: from: {file: NAME}");
}

/// The name becomes a file's, perhaps on a system that ignores case. Beyond ASCII, systems differ
/// on which names are the same.
void check_name(const AnalysisRequest& entry, const std::string& name,
                const std::vector<Table>& tables) {
    constexpr std::size_t longest = 100;
    const auto allowed = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_' || c == '-';
    };
    if (name.empty() || name.size() > longest || name.front() == '-' ||
        !std::ranges::all_of(lower(name), allowed)) {
        throw InputError(entry.where, in_quotes(name) + " cannot name a table, and so a file",
                         "Use up to 100 unaccented letters, digits, underscores and hyphens.");
    }
    // Readers of a result folder take "trajectory" for the model's, even where none is kept.
    if (lower(name) == "trajectory" || std::ranges::any_of(tables, [&](const Table& t) {
            return equal_ignoring_case(t.name, name);
        })) {
        throw InputError(entry.where, in_quotes(name) + " already names a table of the study",
                         "Give this analysis another name.");
    }
}

void check_order(const Node& name, std::span<const AnalysisRequest> still_to_run) {
    if (name.is_scalar() &&
        std::ranges::count(still_to_run, name.text, &AnalysisRequest::name) > 0) {
        name.refuse("table " + in_quotes(name.text) + " has not been made yet",
                    "Analyses run in the order written; move that one above this one.");
    }
}

/// Stops a trial run at a table whose columns will be known only once a study has run.
InputError not_known_yet(const Node& setting) {
    return {setting.where, "this table is not known before the study has run"};
}

/// `all_known` says whether the study has no tables but these.
void try_analyses(Context& context, const Scenario& scenario, std::vector<Table> tables,
                  bool all_known) {
    const std::span<const AnalysisRequest> all = scenario.analyses;
    for (std::size_t index = 0; index < all.size(); ++index) {
        check_name(all[index], all[index].name, tables);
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
                return known ? own : throw not_known_yet(setting);
            });
        } catch (const InputError&) {
            if (known) {
                throw;
            }
        }
        if (known && input != nullptr && !input->columns.empty()) {
            for (Table& table : analysis.run(input->select({}))) {
                check_name(all[index], table.name, tables);
                tables.push_back(std::move(table));
            }
        } else {
            tables.push_back({analysis.name()});
            all_known = false;
        }
    }
}

/// Whether an expression anywhere in `node` has this word.
bool mentions(const Node& node, const std::string& word) {
    std::string text = ' ' + node.text + ' ';
    std::ranges::replace_if(
        text, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0 && c != '_'; }, ' ');
    return text.find(' ' + word + ' ') != std::string::npos ||
           std::ranges::any_of(node.items, [&](const Node& item) { return mentions(item, word); });
}

/// What cases change in the model, no_policy() changes too, and so their gains have no common base.
void warn_of_unlike_baselines(const Result& result, Notes& notes) {
    const Scenario& scenario = result.scenario;
    const auto block_mentions = [&](const char* key, const std::string& word) {
        const Node* const block = scenario.document.find(key);
        return block != nullptr && mentions(*block, word);
    };
    const auto pools_rows = [](const AnalysisRequest& entry) { return entry.by.empty(); };
    if (!block_mentions("metrics", "no_policy") ||
        std::ranges::none_of(scenario.analyses, pools_rows)) {
        return;
    }
    for (const std::string& path : result.roles.labels) {
        const std::string name = path.substr(path.rfind('.') + 1);
        if (std::ranges::count(result.roles.swept, path) == 0 &&
            (path == "model" || path.starts_with("model.") ||
             (path.starts_with("parameters.") &&
              (block_mentions("model", name) || block_mentions("parameters", name))))) {
            notes.warn("The cases differ in " + path +
                       ", so no_policy() is another run in each, and leaves out "
                       "what that change gains. To compare them, give the analysis the outcome "
                       "itself, as in \"effect: -deaths\", and not what is averted.");
            return;
        }
    }
}

} // namespace

void check_analyses(Context& context, const Scenario& scenario, const std::vector<Table>& known) {
    try_analyses(context, scenario, known, true);
}

void check_analyses(Context& context, const Scenario& scenario) {
    try_analyses(context, scenario, {Table{"results"}}, false);
}

bool reads_draws(const Context& context, const Scenario& scenario) {
    return std::ranges::any_of(scenario.analyses, [&](const AnalysisRequest& entry) {
        const Block block = block_of(entry, context.registry, scenario.calendar());
        return lower(input_of(entry, block).text) == "draws";
    });
}

bool reads_trajectories(const Context& context, const Scenario& scenario) {
    const auto names_one = [](const Node& node) { return is_traced(lower(node.text)); };
    const auto is_reader = [&](const AnalysisRequest& entry) {
        const Block block = block_of(entry, context.registry, scenario.calendar());
        return names_one(entry.from) || std::ranges::any_of(block.resolved().items, names_one);
    };
    return std::ranges::any_of(scenario.analyses, is_reader) ||
           std::ranges::any_of(scenario.plots, [&](const PlotRequest& plot) {
               return std::ranges::any_of(plot.layers, [&](const LayerRequest& layer) {
                   return layer.from && names_one(*layer.from);
               });
           });
}

void run_analyses(Context& context, Result& result) {
    const Scenario& scenario = result.scenario;
    warn_of_unlike_baselines(result, context.notes);
    double cells = 0;
    for (const AnalysisRequest& entry : scenario.analyses) {
        Analysis analysis(context, scenario, entry);
        const auto outside = analysis.outside_input();
        const Table* input = outside ? outside.get() : find_table(analysis.from(), result.tables);
        if (input == nullptr && result.failed_rows > 0) {
            context.notes.warn("analyses." + entry.name + " is left out, as no row gave a table " +
                               in_quotes(analysis.from().text) + '.');
            continue;
        }
        if (input == nullptr) {
            refuse_input(analysis.from(), result.tables);
        }
        analysis.start([&](const Node& setting) { return find_table(setting, result.tables); });
        for (Table& table : analysis.run(*input)) {
            check_name(entry, table.name, result.tables);
            cells += cells_in(table);
            result.tables.push_back(std::move(table));
        }
        if (cells * sizeof(double) > static_cast<double>(in_bytes(limits::table_mb))) {
            throw over_limit(limits::table_mb, entry.where, "the analyses' tables together are",
                             "Filter their rows with \"where\".");
        }
        result.scenario.spell_out({"analyses." + entry.name, analysis.resolved(), entry.where});
    }
}

AnalysisFeed::AnalysisFeed(Context& context, const Scenario& scenario, const Table& results)
    : kept_(results.select({})) {
    for (const AnalysisRequest& entry : scenario.analyses) {
        auto analysis = std::make_unique<Analysis>(context, scenario, entry);
        const bool reads_results = lower(analysis->from().text) == "results";
        try {
            analysis->start([&](const Node& setting) -> const Table* {
                if (reads_results || lower(setting.text) == "results") {
                    needs_every_row_.emplace(setting.where, "this table is read as a whole");
                }
                throw not_known_yet(setting);
            });
            if (reads_results) {
                where_ = entry.where;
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

Table AnalysisFeed::shortlist(Table chunk) {
    if (readers_.empty() && !needs_every_row_) {
        return {};
    }
    kept_ = std::move(chunk);
    if (!needs_every_row_ && kept_.rows() > 1) {
        thin();
    }
    return take();
}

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
    check_cells(cells_in(kept_), where_, "the rows that the analyses need are",
                "Give fewer goals, or filter the rows with \"where\".");
}

} // namespace cordon

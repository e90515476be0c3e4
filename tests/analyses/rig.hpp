// Runs analyses on a table that a test writes out.
#pragma once

#include "core/text.hpp"
#include "document/yaml.hpp"
#include "study/analyses/analyses.hpp"
#include "study/study.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "table/reader.hpp"
#include "table/rows.hpp"

namespace cordon::test {

/// A column's cells as text, joined by spaces. An empty one is "-".
inline std::string cells(const Table& table, std::string_view name) {
    const Column* column = table.find(name);
    REQUIRE(column != nullptr);
    std::vector<std::string> texts;
    texts.reserve(column->size());
    for (std::size_t row = 0; row < column->size(); ++row) {
        texts.push_back(column->is_empty(row) ? "-" : cell_text(*column, row));
    }
    return join(texts, " ");
}

struct AnalysisRig {
    TempDir folder;
    Registry registry{std::vector{build_dir() / "lib/cordon/plugins"}};
    Context context = make_context(registry, 1, {});
    Table input;

    explicit AnalysisRig(Table table) : input(std::move(table)) { input.name = "results"; }
    explicit AnalysisRig(std::string_view csv)
        : input(read_table(folder.write("input.csv", csv), {})) {
        input.name = "results";
    }

    Scenario scenario(const std::string& analyses) const {
        return Scenario(parse_yaml({"test.yaml", "analyses: " + analyses, folder.path().string()}));
    }

    /// The last table that a map of analyses makes.
    Table run_all(const std::string& analyses) {
        check_analyses(context, scenario(analyses), {input});
        Result result;
        result.tables = {input};
        result.scenario = scenario(analyses);
        run_analyses(context, result);
        return result.tables.back();
    }
    Table run(const std::string& analysis) { return run_all("{out: {" + analysis + "}}"); }

    std::string refusal(const std::string& analysis) {
        return error_of([&] { run(analysis); });
    }
    /// What the check says before anything has run.
    std::string early_refusal(const std::string& analyses) {
        return error_of([&] { check_analyses(context, scenario(analyses), {input}); });
    }

    std::string notes() const {
        std::string text;
        for (const Note& note : context.notes.all()) {
            text += note.text + '\n';
        }
        return text;
    }
};

} // namespace cordon::test

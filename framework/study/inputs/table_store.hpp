// What a TableCache keeps, and how it names it. Only the cache's own files include this.
#pragma once

#include "data/budget.hpp"
#include "data/source_reader.hpp"
#include "study/inputs/tables.hpp"

#include <exception>

namespace cordon {

/// Shared by a study and all the scenarios that feed it, so that the limits hold for them together.
struct TableCache::Store {
    struct Source {
        data::Scope scope;
        Sheets sheets;
        double bytes = 0;
    };
    /// A refusal is kept too, or each row that asked would try the scenario again.
    struct Run {
        std::vector<Table> tables;
        std::exception_ptr failure;
    };

    std::map<std::string, std::shared_ptr<const Table>> tables;
    std::map<std::string, Source> sources;
    std::map<std::string, Run> runs; ///< Those under way included.
    data::Budget budget{
        "together, the tables that this study reads",
        R"(Read less, with "regions", "keep" or "where", or vary the sources less.)"};
};

/// Relative paths start where they were written, so the same words may name two files.
inline std::string key_of(const Node& source) {
    std::string key = source.to_yaml();
    for (const Node& item : source.items) {
        key += '\n' + (item.where.source ? item.where.source->folder : "");
    }
    return key;
}

/// Of a source that is another scenario: "sweep.yaml[results]".
inline std::string describe_table(const data::SourceSpec& source) {
    const Node* table = source.node.find("table");
    return source.node.find("scenario")->text + '[' + (table ? table->as_text() : "results") + ']';
}

} // namespace cordon

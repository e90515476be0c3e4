// The report as one HTML file that needs no network.
#pragma once

#include "core/notes.hpp"
#include "report/chart/figure.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cordon::report {

struct Fact {
    std::string label;
    std::string value;
    std::string remark{};
};

struct Listing {
    const Table* table;
    std::size_t total_rows;     ///< In its CSV file, of which the table may be a sample.
    std::vector<double> dust{}; ///< For each column, if any: the size of its rounding errors.
    bool is_partitioned = false;
};

/// Every string is plain text, which the page escapes.
struct Page {
    std::string title{};
    std::string answer{};
    std::string description{};
    std::vector<Fact> headlines{};
    std::vector<std::string> verdict{}; ///< On a fit to data.
    std::vector<Note> notes{};
    std::vector<chart::Figure> figures{};
    std::vector<Listing> tables{};
    std::string scenario{};
    std::vector<Fact> provenance{};
};

constexpr std::size_t largest_page = 2'000'000;

/// In under `largest_page` bytes: figures are thinned and tables cut short as far as that takes.
std::string to_html(const Page& page);

} // namespace cordon::report

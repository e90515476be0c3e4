#include "report/page/page.hpp"

#include "assets.hpp"
#include "report/chart/draw.hpp"
#include "report/chart/thin.hpp"
#include "report/chart/typeset.hpp"
#include "report/page/listing.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::report {
namespace {

// Each figure is laid out twice, and page.css shows the one that suits the screen.
constexpr int wide = 820;
constexpr int narrow = 350;

// The shares of the largest page. What they leave is for text, which is limited as it is written.
constexpr std::size_t figure_bytes = 1'300'000;
constexpr std::size_t table_bytes = 300'000;

/// Escaped, and cut at about `most` characters.
std::string text(const std::string& plain, double most = 1000) {
    return chart::escape(chart::shorten(plain, {.size = 2}, most));
}

std::string facts_html(const std::vector<Fact>& facts, std::string_view kind) {
    constexpr std::size_t most_bytes = 40'000;
    std::string html;
    for (const Fact& fact : facts) {
        if (html.size() < most_bytes) {
            html += fmt::format("<div><dt>{}</dt><dd>{} <small>{}</small></dd></div>\n",
                                text(fact.label), text(fact.value), text(fact.remark));
        }
    }
    return html.empty() ? "" : fmt::format(R"(<dl class="{}">{}</dl>)", kind, html);
}

/// The first few in the open, and the others a click away.
std::string notes_html(const std::vector<Note>& notes, Severity severity) {
    constexpr std::size_t in_view = 4;
    constexpr std::size_t most_bytes = 40'000;
    std::string first;
    std::string others;
    std::size_t count = 0;
    std::size_t left_out = 0;
    for (const Note& note : notes) {
        if (note.severity == severity && others.size() > most_bytes) {
            ++left_out;
        } else if (note.severity == severity) {
            (++count <= in_view ? first : others) += "<li>" + text(note.text) + "</li>\n";
        }
    }
    if (left_out > 0) {
        others += fmt::format("<li>And {} more.</li>", left_out);
    }
    if (!others.empty()) {
        others = fmt::format("<details><summary>{} more</summary><ul>{}</ul></details>",
                             count + left_out - in_view, others);
    }
    const bool warning = severity == Severity::warning;
    return count == 0 ? ""
                      : fmt::format(R"(<aside class="{}"><h2>{}</h2><ul>{}</ul>{}</aside>)",
                                    warning ? "warnings" : "notes", warning ? "Warnings" : "Notes",
                                    first, others);
}

std::string verdict_html(const std::vector<std::string>& findings) {
    std::string items;
    for (const std::string& finding : findings) {
        items += "<li>" + text(finding) + "</li>\n";
    }
    return items.empty()
               ? ""
               : R"(<aside class="verdict"><h2>The fit</h2><ul>)" + items + "</ul></aside>";
}

std::string figure_html(const chart::Figure& figure, std::size_t number) {
    return fmt::format(
        R"(<figure id="figure-{0}"><figcaption><h3><span>Figure {1}</span> {2}</h3><p>{3}</p>)"
        R"(</figcaption><div class="wide">{4}</div><div class="narrow">{5}</div>)"
        R"(<script type="application/json">{6}</script>)"
        R"(<p class="file">figures/{0}.svg</p></figure>)"
        "\n",
        chart::escape(figure.name), number, text(figure.title), text(figure.caption),
        chart::draw_inline(figure, wide), chart::draw_inline(figure, narrow),
        chart::hover_values(figure));
}

std::string figures_html(const std::vector<chart::Figure>& figures) {
    std::vector<std::string> parts;
    std::vector<std::size_t> points;
    std::size_t total = 0;
    for (const chart::Figure& figure : figures) {
        total += parts.emplace_back(figure_html(figure, parts.size() + 1)).size();
        points.push_back(chart::count_points(figure));
    }
    // The largest figure loses half its points, until all fit.
    while (total > figure_bytes) {
        const auto largest = std::ranges::max_element(parts, {}, &std::string::size);
        const auto index = static_cast<std::size_t>(largest - parts.begin());
        chart::Figure figure = figures[index];
        total -= largest->size();
        points[index] /= 2;
        if (points[index] > 500) {
            chart::thin(figure, points[index]);
            *largest = figure_html(figure, index + 1);
        } else {
            *largest =
                fmt::format("<p>Figure {} is too large for this page: see figures/{}.svg.</p>",
                            index + 1, chart::escape(figure.name));
        }
        total += largest->size();
    }
    std::string html;
    for (const std::string& part : parts) {
        html += part;
    }
    return html;
}

std::string tables_html(const std::vector<Listing>& tables) {
    std::string html;
    for (std::size_t index = 0; index < tables.size(); ++index) {
        if (html.size() >= table_bytes) {
            return html +
                   fmt::format("<p>{} more are in their CSV files.</p>", tables.size() - index);
        }
        html += listing_html(tables[index], (table_bytes - html.size()) / (tables.size() - index));
    }
    return html;
}

std::string section(std::string_view title, const std::string& html) {
    return html.empty() ? "" : fmt::format("<section><h2>{}</h2>\n{}</section>\n", title, html);
}

} // namespace

std::string to_html(const Page& page) {
    // The policy makes the browser itself refuse any request.
    std::string html =
        fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{0}</title>
<style>{1}</style></head>
<body><main><header><p class="brand">Cordon report</p><h1>{0}</h1>
<p class="answer">{2}</p><p>{3}</p>{4}</header>
)",
                    text(page.title), assets::style, text(page.answer, 2000),
                    text(page.description, 3000), facts_html(page.headlines, "headlines"));
    html += verdict_html(page.verdict);
    html += notes_html(page.notes, Severity::warning);
    html += notes_html(page.notes, Severity::note);
    html += section("Figures", figures_html(page.figures));
    html += section("Tables", tables_html(page.tables));
    html += section("Scenario",
                    page.scenario.empty() ? "" : "<pre>" + text(page.scenario, 20'000) + "</pre>");
    html += section("Provenance", facts_html(page.provenance, "provenance"));
    return html + fmt::format("</main><script>{}</script></body></html>\n", assets::script);
}

} // namespace cordon::report

#include "report/report.hpp"

#include "core/text.hpp"
#include "document/yaml.hpp"
#include "report/answer.hpp"
#include "report/chart/draw.hpp"
#include "report/choice/choice.hpp"
#include "report/choice/timeline.hpp"
#include "report/decision/figures.hpp"
#include "report/fit/figures.hpp"
#include "report/fit/verdict.hpp"
#include "report/plot/request.hpp"
#include "report/policy/policy_figures.hpp"
#include "report/words/phrases.hpp"
#include "scenario/blueprint.hpp"
#include "study/sweep/piece_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace cordon::report {
namespace {

constexpr std::size_t most_automatic = 16;
constexpr std::size_t most_fitted_columns = 6;

/// With its columns if they are the same for every row and certain; otherwise with none.
Table trajectory_header(const Sweep& sweep) {
    Table header{"trajectory"};
    const std::shared_ptr<const Plan> plan = sweep.plans().batches(0, 1).front().plan;
    if (!sweep.plans().single() || plan->scenario().uncertainty) {
        return header;
    }
    header.add({"day"});
    add_dates(header, sweep.scenario().calendar());
    for (const Traced& variable : plan->simulation().traced()) {
        if (!variable.is_by_group) {
            header.add({variable.name});
        }
    }
    for (const auto* names : {&sweep.roles().labels, &sweep.roles().optimized}) {
        for (const Column* label : columns_named(sweep.header(), *names)) {
            header.add(*label);
        }
    }
    return header;
}

bool is_plotted(std::span<const PlotRequest> plots, const Table& table) {
    return std::ranges::any_of(plots, [&](const PlotRequest& plot) {
        return std::ranges::any_of(plot.layers, [&](const LayerRequest& layer) {
            return layer.from && layer.from->text == table.name;
        });
    });
}

/// The traced tables that `plots` draw from, with the details of all their rows.
std::vector<Table> detailed_tables(const Result& result) {
    std::vector<Table> tables;
    for (const Table& table : result.tables) {
        if (!is_traced(table.name) || !is_plotted(result.scenario.plots, table)) {
            continue;
        }
        std::vector<Table> details;
        for (const Example& example : result.examples) {
            details.insert(details.end(), example.details.begin(), example.details.end());
        }
        if (!details.empty()) {
            tables.push_back(with_detail(table, details, result.scenario.calendar()));
        }
    }
    return tables;
}

Figures requested_figures(const Result& result, Notes& notes) {
    const std::vector<Table> detailed = detailed_tables(result);
    Figures figures;
    for (const PlotRequest& entry : result.scenario.plots) {
        const std::string plot = "The plot " + in_quotes(entry.name) + " is left out: ";
        try {
            if (figures.emplace_back(requested_figure(entry, result.tables, detailed))
                    .panels.empty()) {
                figures.pop_back();
                notes.warn(plot + "no row has a value to draw.");
            }
        } catch (const InputError& error) {
            notes.warn(fmt::format("{}{} (line {}). {}", plot, error.cause(), error.where().line,
                                   error.remedy()));
        }
    }
    return figures;
}

Figures automatic_figures(const Result& result) {
    Figures figures;
    std::set<std::string> contents;
    std::set<std::string> stems;
    const std::vector<FitView> fits = fit_views(result);
    const auto add = [&](Figures more) {
        for (chart::Figure& figure : more) {
            // An analysis that only adds a column would repeat the figures of its input.
            if (!figure.panels.empty() && figures.size() < most_automatic &&
                contents.insert(chart::hover_values(figure)).second) {
                // Names come from tables and columns, which users and plugins name as they please.
                const std::string stem = figure.name = file_stem(figure.name);
                for (int copy = 2; !stems.insert(lower(figure.name)).second; ++copy) {
                    figure.name = stem + '_' + std::to_string(copy);
                }
                figures.push_back(std::move(figure));
            }
        }
    };
    const auto add_tables = [&](bool with_observations) {
        for (const Table& table : std::span(result.tables).subspan(is_dynamic(result) ? 1 : 0)) {
            const bool is_drawn = (!fits.empty() && &table == fits.front().course.table) ||
                                  (is_dynamic(result) && is_traced(table.name)) ||
                                  (kind_of(table.name) != TableKind::results &&
                                   is_plotted(result.scenario.plots, table));
            const bool leads = is_dynamic(result) &&
                               std::ranges::count(table.columns, Role::observed, &Column::role) > 0;
            if (!is_drawn && leads == with_observations) {
                add(table_figures(result, table));
            }
        }
    };
    // All that a fitted model says rests on how well it follows its data.
    if (!fits.empty() && !is_plotted(result.scenario.plots, *fits.front().course.table)) {
        Figures predictions = prediction_figures(fits);
        predictions.resize(std::min(predictions.size(), most_fitted_columns));
        add(std::move(predictions));
    }
    if (!fits.empty()) {
        add(posterior_figures(fits.front()));
    }
    add_tables(true);
    add(decision_figures(Comparisons(result)));
    if (is_dynamic(result)) {
        add(policy_figures(result));
        // What a study is about comes next: its courses if they are few, else its results.
        const bool is_large = is_front(result) || result.rows > 8;
        add(is_large ? result_figures(result) : course_figures(result));
        add(is_large ? course_figures(result) : result_figures(result));
        add(group_figures(result));
    }
    add_tables(false);
    return figures;
}

/// A figure gives way to an earlier one of its name, in any letter case, as files do on some disks.
Figures all_figures(const Result& result, Notes& notes) {
    Figures figures = requested_figures(result, notes);
    for (chart::Figure& figure : automatic_figures(result)) {
        const auto is_namesake = [&](const auto& other) {
            return lower(other.name) == lower(figure.name);
        };
        if (std::ranges::none_of(figures, is_namesake)) {
            figures.push_back(std::move(figure));
        }
    }
    return figures;
}

/// The reader is on another machine, to which the data's folders mean nothing.
std::vector<Note> without_folders(std::vector<Note> notes, const Provenance::Files& files) {
    for (Note& note : notes) {
        for (const auto& [file, facts] : files) {
            if (const std::size_t at = note.text.find(file.string()); at != std::string::npos) {
                note.text.replace(at, file.string().size(), file.filename().string());
            }
        }
    }
    return notes;
}

} // namespace

void check_plots(const Sweep& sweep) {
    const Scenario& scenario = sweep.scenario();
    std::vector<Table> tables{sweep.header(), trajectory_header(sweep)};
    for (const AnalysisRequest& analysis : scenario.analyses) {
        tables.push_back({analysis.name});
    }
    const std::shared_ptr<const Plan> plan = sweep.plans().batches(0, 1).front().plan;
    for (const GroupTable& table : plan->simulation().group_tables()) {
        tables.push_back({table.labels.name});
    }
    const bool has_stages =
        scenario.has("calibrate") || scenario.has("optimize") || scenario.has("uncertainty");
    for (const PlotRequest& plot : scenario.plots) {
        check_plot_columns(plot, tables, !has_stages);
    }
}

void check_plots(Context& context, const Scenario& scenario) {
    if (!scenario.plots.empty() && is_simulation(scenario, context.registry)) {
        check_plots(Sweep(context, scenario));
    }
}

std::vector<File> make_report(const Result& result, std::vector<Fact> provenance,
                              Context& context) {
    Page page{.title = result.scenario.title.empty() ? "Results" : result.scenario.title,
              .answer = answer(result),
              .description = result.scenario.description,
              .headlines = headlines(result),
              .verdict = fit_verdict(result),
              .figures = all_figures(result, context.notes),
              .scenario = write_yaml(result.scenario.document),
              .provenance = std::move(provenance)};
    page.notes = without_folders(context.notes.all(), context.provenance.files());
    if (result.failed_rows > 0 && result.failed_rows < result.rows) {
        page.notes.insert(
            page.notes.begin(),
            {Severity::warning, fmt::format("{} of {} rows failed. The first: {}",
                                            result.failed_rows, result.rows, result.first_error)});
    }
    for (const Table& table : result.tables) {
        Listing listing{&table, page.tables.empty() ? result.rows : table.rows()};
        listing.is_partitioned = page.tables.empty() && result.scenario.output.partitioned;
        if (const auto streamed = result.streamed.find(table.name);
            streamed != result.streamed.end()) {
            listing.total_rows = streamed->second;
        }
        for (const Column& column : table.columns) {
            // A solver follows a tiny seed or a deep trough with all its digits.
            listing.dust.push_back(is_traced(table.name) ? 0 : dust_level(result, column));
        }
        page.tables.push_back(std::move(listing));
    }
    std::vector<File> files{{page_name, to_html(page)}};
    for (const chart::Figure& figure : page.figures) {
        files.push_back({"figures/" + figure.name + ".svg", chart::draw_file(figure)});
    }
    return files;
}

} // namespace cordon::report

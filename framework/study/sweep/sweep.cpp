#include "study/sweep/sweep.hpp"

#include "core/lanes.hpp"
#include "core/text.hpp"
#include "study/analyses/analyses.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/inputs/table_cases.hpp"
#include "study/sweep/growth.hpp"
#include "study/sweep/piece_builder.hpp"

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

constexpr std::size_t most_traced_by_default = 100;
constexpr double most_sampled = 40'000;

void refuse_idle_keys(const Scenario& scenario) {
    for (const char* key : {"regions", "period"}) {
        // A fit may have data of its own.
        if (scenario.has(key) && !scenario.has("data") && !scenario.has("calibrate.fit")) {
            throw InputError(scenario.place_of({key}),
                             in_quotes(key) + " chooses among data, but the scenario has none",
                             "Add \"data\", or remove this key.");
        }
    }
}

void refuse_repeated_columns(const Table& header, const Scenario& scenario) {
    std::set<std::string_view> names;
    for (const Column& column : header.columns) {
        if (!names.insert(column.name).second) {
            throw InputError(scenario.place_of({"metrics", "objectives", "sweep", "cases"}),
                             "two columns of the results would be named " + in_quotes(column.name),
                             "Rename the metric or objective, or vary that path in one way only.");
        }
    }
}

} // namespace

Sweep::Sweep(Context& context, const Scenario& scenario)
    : context_(context), scenario_(scenario), grid_(grid_of(context, scenario)) {
    refuse_idle_keys(scenario);
    plans_.emplace(context, scenario_, grid_,
                   [this](const Plan& plan, double horizon) { take_columns(plan, horizon); });
    lay_out_header();
    check_analyses(context, scenario, choose_tables());
    check_kept_rows();
    many_courses_ =
        traces_ && grid_.rows() > most_traced_by_default && plans_->single() && !has_stages_;
    streams_courses_ = many_courses_ && !reads_trajectories(context, scenario);
    piece_rows_ = choose_piece_rows();
    choose_sample();
}

/// Long enough to keep the lanes full, short enough to share out and to lose little in a kill.
std::size_t Sweep::choose_piece_rows() const {
    constexpr double least_pieces = 64;
    // A dozen for each of 1,000 cores, which leaves them idle for a few percent at the end.
    constexpr double usual_pieces = 12'000;
    // The last runs of a piece leave lanes empty, and handing it on costs about ten cheap runs. A
    // million of those still make 1,000 pieces.
    const double fewest_runs = std::max(1000 / run_cost_, 512.0);
    // In cheap runs, which makes a piece last a tenth of a second or so.
    constexpr double most_work = 65'536;
    // Of its trajectories, which with their text then take a few megabytes.
    constexpr double most_cells = 131'072;
    const auto rows = static_cast<double>(grid_.rows());
    // Pieces of under a hundredth of a second cost a rank a few percent in messages. So they grow
    // to that length before they grow in number beyond 1,000.
    const double unhurried = std::min(4096 / cost_, rows / 1000);
    double size =
        std::min({std::max({fewest_runs * run_cost_ / cost_, unhurried, rows / usual_pieces}),
                  most_work / cost_, std::ceil(rows / least_pieces)});
    if (many_courses_) {
        const Extent& course = extents_.front();
        size = std::min(
            size, std::max(most_cells / (course.rows * static_cast<double>(course.columns)), 64.0));
    }
    const auto whole = static_cast<std::size_t>(std::max(size, 1.0));
    return whole > CORDON_LANE_MULTIPLE ? lanes_for(whole) : whole;
}

void Sweep::take_columns(const Plan& plan, double horizon) {
    const Variant& variant = plan.scenario();
    cost_ = std::max(cost_, plan.stage().cost());
    run_cost_ = std::max(run_cost_, plan.simulation().cost());
    has_stages_ = has_stages_ || variant.calibrate || variant.optimize || variant.uncertainty;
    for (const Heading& heading : plan.stage().headings()) {
        const auto same = [&](const Heading& known) {
            return known.column.name == heading.column.name;
        };
        if (heading.part != Heading::Part::hidden && std::ranges::none_of(headings_, same)) {
            headings_.push_back(heading);
        }
        if (heading.part <= Heading::Part::optimized &&
            plan.simulation().is_dated(*plan.simulation().find_input(heading.column.name))) {
            dated_.insert(heading.column.name);
        }
    }
    for (const Outline& table : plan.stage().outlines()) {
        if (gives_way(table.name)) {
            continue;
        }
        const auto known = std::ranges::find(extents_, table.name, &Extent::name);
        Extent& extent =
            known != extents_.end() ? *known : extents_.emplace_back(Extent{table.name});
        const double moments = is_traced(table.name) ? horizon / output().step + 1 : 1;
        extent.rows = std::max(extent.rows, static_cast<double>(table.rows) * moments);
        extent.columns = std::max(extent.columns, table.columns);
    }
}

bool Sweep::gives_way(std::string_view table) const {
    return table == shadow_prices_name &&
           std::ranges::any_of(scenario_.analyses, [&](const AnalysisRequest& analysis) {
               return equal_ignoring_case(analysis.name, table);
           });
}

Table Sweep::labels(std::size_t first_row, std::size_t count) const {
    Table labels = grid_.labels(first_row, count);
    // The column "objective" holds its value.
    for (Column& label : labels.columns) {
        if (lower(label.name) == "objective") {
            label.name = "objective.plugin";
        }
    }
    return labels;
}

void Sweep::lay_out_header() {
    std::ranges::stable_sort(headings_, {}, &Heading::part);
    const std::shared_ptr<const Plan> plan = plans_->batches(0, 1).front().plan;
    const Simulation& first = plan->simulation();
    traced_ = first.traced();
    header_.name = "results";
    Table all_labels = labels(0, 0);
    for (const Column& label : std::span(all_labels.columns).last(grid_.axes().size())) {
        roles_.swept.push_back(label.name);
    }
    for (Column& label : all_labels.columns) {
        // A case's value for a path that is searched is only where the search starts.
        if (std::ranges::any_of(headings_, [&](const Heading& heading) {
                return heading.part <= Heading::Part::optimized &&
                       equal_ignoring_case(heading.column.name, label.name) &&
                       first.find_input(heading.column.name) == first.find_input(label.name);
            })) {
            continue;
        }
        if (const auto input = first.find_input(label.name)) {
            label.title = first.inputs()[*input].title;
            label.unit = label.type == ColumnType::date ? "" : first.inputs()[*input].unit;
        }
        roles_.labels.push_back(label.name);
        header_.add(std::move(label));
    }
    const std::array lists{&roles_.calibrated, &roles_.optimized, &roles_.metrics,
                           &roles_.objectives};
    for (const Heading& heading : headings_) {
        header_.add(heading.column);
        if (dated_.contains(heading.column.name)) {
            header_.add({.name = heading.column.name + "_date",
                         .type = ColumnType::date,
                         .subject = heading.column.name});
        }
        if (const auto part = static_cast<std::size_t>(heading.part); part < lists.size()) {
            lists[part]->push_back(heading.column.name);
        }
    }
    header_.add({.name = "error", .type = ColumnType::text});
    refuse_repeated_columns(header_, scenario_);
}

/// Decides on the trajectories, and refuses further tables that could not be held. Returns every
/// table of the study, with no rows; only the results have their columns.
std::vector<Table> Sweep::choose_tables() {
    const auto cells = [&](const Extent& table) {
        return table.rows * cells_in(grid_.rows(), table.columns + roles_.labels.size());
    };
    const bool few = grid_.rows() <= most_traced_by_default && !finds_fronts();
    // What a study gives must not depend on the environment, which may differ between shards.
    const bool small = cells(extents_.front()) <= static_cast<double>(limits::cells.usual);
    traces_ = output().trajectory.value_or(few && small);
    if (few && !small && !output().trajectory) {
        context_.notes.note(
            "The trajectories are too large to keep. Lengthen output.step for them.");
    }
    std::vector<Table> tables{header_};
    for (const Extent& table : extents_) {
        if (!is_traced(table.name)) {
            check_cells(cells(table), scenario_.place_of({"sweep", "cases", "uncertainty"}),
                        "table " + in_quotes(table.name) + " would be",
                        table.name == "draws" ? "Take fewer samples or rows, or drop keep_draws."
                                              : "Run fewer rows.");
        } else if (traces_) {
            check_cells(cells(table), scenario_.place_of({"output", "horizon"}),
                        "the trajectories would be",
                        "Lengthen output.step, or ask for the days that you need as metrics, with "
                        "at(I, 30).");
        } else {
            // The best row is traced in any case, for the report.
            check_cells(finds_fronts() ? 0 : table.rows * static_cast<double>(table.columns),
                        scenario_.place_of({"output", "horizon"}), "a trajectory would be",
                        "Lengthen output.step.");
            continue;
        }
        tables.push_back({table.name});
    }
    return tables;
}

/// Refuses an analysis that needs every row, if they are not kept or could not be held.
void Sweep::check_kept_rows() const {
    const AnalysisFeed feed(context_, scenario_, header_);
    if (const std::optional<InputError>& reason = feed.needs_every_row()) {
        if (!output().results) {
            throw InputError(*reason);
        }
        check_cells(cells_in(grid_.rows(), header_.columns.size()), reason->where(),
                    reason->cause() + ", and the results would be",
                    "Let it read from a pareto front, or sweep fewer values.");
    }
}

/// Thins the longest axes until the grid is small enough.
void Sweep::choose_sample() {
    if (static_cast<double>(grid_.rows()) <= most_sampled) {
        return;
    }
    std::vector<std::size_t> sizes;
    std::ranges::transform(grid_.axes(), std::back_inserter(sizes), &Axis::size);
    sizes.push_back(std::max<std::size_t>(grid_.cases().size(), 1));
    sample_strides_.assign(sizes.size(), 1);
    for (;;) {
        std::vector<std::size_t> kept;
        double rows = 1;
        for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
            kept.push_back((sizes[axis] + sample_strides_[axis] - 1) / sample_strides_[axis]);
            rows *= static_cast<double>(kept.back());
        }
        if (rows <= most_sampled) {
            return;
        }
        std::size_t& stride = sample_strides_[static_cast<std::size_t>(
            std::ranges::max_element(kept) - kept.begin())];
        stride += 1 + stride / 16;
    }
}

bool Sweep::in_sample(std::size_t grid_row) const {
    for (std::size_t axis = 0; axis < grid_.axes().size(); ++axis) {
        if (grid_.index_of(grid_row, axis) % sample_strides_[axis] != 0) {
            return false;
        }
    }
    return grid_.case_of(grid_row) % sample_strides_.back() == 0;
}

Piece Sweep::run_rows(std::size_t first_row, std::size_t count) const {
    PieceBuilder builder(*this, first_row, count);
    for (Plans::Batch& batch : plans_->batches(first_row, count)) {
        Findings found = batch.plan->stage().run(
            batch.points, {.trace = traces_,
                           .trace_all = output().trajectory.value_or(false),
                           .trace_detail = traces_ && grid_.rows() <= most_courses,
                           .only_row = grid_.rows() == 1});
        builder.add(std::move(batch), std::move(found));
    }
    Piece piece = builder.build();
    if (sampled()) {
        std::vector<std::size_t> chosen;
        for (std::size_t row = 0; row < piece.rows; ++row) {
            if (in_sample(builder.grid_row(row))) {
                chosen.push_back(row);
            }
        }
        piece.sample = chosen.empty() ? Table{} : piece.results.select(chosen);
    }
    return piece;
}

Piece Sweep::run(std::size_t index) const {
    const std::size_t first_row = index * piece_rows_;
    Piece piece = run_rows(first_row, std::min(piece_rows_, grid_.rows() - first_row));
    piece.index = index;
    count_growing(piece);
    if (!output().results) {
        piece.sample = sampled() ? std::move(piece.sample) : piece.results;
        piece.results = shortlist(std::move(piece.results));
    }
    return piece;
}

Table Sweep::shortlist(Table results) const {
    return AnalysisFeed(context_, scenario_, header_).shortlist(std::move(results));
}

bool Sweep::streams(std::string_view table) const {
    return kind_of(table) == TableKind::results ? output().results
                                                : streams_courses_ && is_traced(table);
}

std::vector<Table> Sweep::streamed_tables() const {
    std::vector<Table> tables{header_};
    if (streams_courses_) {
        for (const Table& table : run_rows(0, 1).tables) {
            tables.push_back(table.select({}));
        }
    }
    std::erase_if(tables, [&](const Table& table) { return !streams(table.name); });
    return tables;
}

void Sweep::summarize(Piece& piece) const {
    if (output().results && sampled()) {
        piece.results = shortlist(std::move(piece.results));
    }
    // The report lists the first rows of each table.
    std::set<std::string> listed;
    std::erase_if(piece.tables, [&](const Table& table) {
        return streams(table.name) && (piece.index > 0 || !listed.insert(table.name).second);
    });
}

void Sweep::count_growing(Piece& piece) const {
    if (!many_courses_ || piece.traced_rows.empty()) {
        return;
    }
    auto row = piece.traced_rows.begin();
    for (const Table& table : piece.tables) {
        if (kind_of(table.name) == TableKind::trajectory && (row++)->columns.back().is_empty(0)) {
            piece.growing += is_growing(table, traced_, false) ? 1 : 0;
        }
    }
    piece.traced_rows.clear();
}

bool Sweep::shares_one_fit() const {
    const auto leaves_fit_alone = [](const std::string& path) {
        return path == "case" || path.starts_with("polic") || path.starts_with("objective") ||
               path.starts_with("optimize");
    };
    return !roles_.calibrated.empty() && std::ranges::all_of(roles_.labels, leaves_fit_alone);
}

} // namespace cordon

// Tables that come through the C library. The first line chooses what the table is for. Each
// further one is a column: its type as a digit, its name, and its cells, between commas. A text
// cell "null" is a null pointer.
#include "core/text.hpp"
#include "targets.hpp"

#include <cordon/cordon.h>

#include <array>
#include <cstdlib>
#include <deque>
#include <memory>

namespace cordon::fuzz {
namespace {

/// Holds all that its `cordon_table` points to, in blocks of the exact size, as a caller would.
class CallersTable {
public:
    explicit CallersTable(std::span<const std::string_view> lines) {
        for (const std::string_view line : lines) {
            const std::vector<std::string_view> cells = split(line, ',');
            if (cells.size() >= 2 && !cells[0].empty()) {
                view_.row_count = columns_.empty() ? cells.size() - 2 : view_.row_count;
                add(cells);
            }
        }
        view_.size = sizeof view_;
        view_.name = "t";
        view_.columns = pointers_.data();
        view_.column_count = pointers_.size();
    }

    const cordon_table* get() const { return &view_; }

private:
    void add(std::span<const std::string_view> cells) {
        cordon_column& column = columns_.emplace_back();
        column.size = sizeof column;
        column.type = static_cast<std::uint32_t>(cells[0][0] - '0');
        column.name = keep(cells[1]);
        auto& numbers = numbers_.emplace_back(view_.row_count, missing);
        auto& texts = texts_.emplace_back(view_.row_count, "");
        for (std::size_t row = 0; row < view_.row_count && row + 2 < cells.size(); ++row) {
            texts[row] = keep(cells[row + 2]);
            if (texts[row] != nullptr && *texts[row] != '\0') {
                numbers[row] = std::strtod(texts[row], nullptr);
            }
        }
        column.numbers = column.type == CORDON_COLUMN_TEXT ? nullptr : numbers.data();
        column.texts = column.type == CORDON_COLUMN_TEXT ? texts.data() : nullptr;
        pointers_.push_back(&column);
    }

    const char* keep(std::string_view text) {
        return text == "null" ? nullptr : strings_.emplace_back(text).c_str();
    }

    std::deque<std::string> strings_;
    std::deque<std::vector<double>> numbers_;
    std::deque<std::vector<const char*>> texts_;
    std::deque<cordon_column> columns_;
    std::vector<const cordon_column*> pointers_;
    cordon_table view_{};
};

std::string scenario_for(std::string_view use) {
    const std::string decay = "horizon: 2\nmetrics: {left: final(A)}\nsolver: {max_steps: 50}\n"
                              "model: {plugin: compartments, initial: {A: 1}, ";
    const std::string plain = decay + "parameters: {k: 1}, flows: {A ->: k * A}}\n";
    if (use == "data") {
        return "data: {file: t}\nmodel: policy_dates";
    }
    if (use == "cases") {
        return plain + "cases: {file: t}";
    }
    if (use == "draws") {
        return plain + "uncertainty: {samples: 4, draw: {file: t}}";
    }
    if (use == "values") {
        return decay + "dimensions: {age: {file: t}}, parameters: {k: {file: t}}, "
                       "flows: {A ->: k * A}}";
    }
    return use == "matrix"
               ? decay + "groups: [a, b], contacts: {C: {file: t}}, flows: {A ->: A * C(A)}}"
               : plain;
}

/// Reads every cell of the outcome, so that a sanitizer sees a pointer that leads nowhere.
void read_outcome(cordon_job* job) {
    const cordon_job_state state = cordon_job_poll(job, infinity, nullptr);
    if (state != CORDON_JOB_DONE) {
        const cordon_job_failure* const failure = cordon_job_error(job);
        require(state == CORDON_JOB_REFUSED && *failure->cause != '\0', failure->message);
    }
    for (std::size_t index = 0; cordon_job_table(job, index) != nullptr; ++index) {
        detail::copy_table(*cordon_job_table(job, index));
    }
    detail::copy_table(*cordon_job_notes(job));
}

} // namespace

void library(std::string_view bytes) {
    const std::vector<std::string_view> lines = split(bytes, '\n');
    const CallersTable table{std::span(lines).subspan(1)};
    const bool is_points = lines[0] == "points" || lines[0] == "trajectories";
    const std::string text = scenario_for(lines[0]);
    const std::array<const cordon_table*, 2> tables{table.get(), nullptr};
    const std::array<const char*, 3> limits{"CORDON_MAX_HORIZON=1000", "CORDON_MAX_DAYS=3000"};

    cordon_request request{};
    request.size = sizeof request;
    request.scenario_format = CORDON_SCENARIO_YAML;
    request.scenario = text.c_str();
    request.tables = is_points ? nullptr : tables.data();
    request.environment = limits.data();
    request.threads = 1;
    const std::unique_ptr<cordon_job, decltype(&cordon_job_close)> job(cordon_job_open(&request),
                                                                       cordon_job_close);
    if (is_points) {
        const std::array<const char*, 3> paths{"model.parameters.k", "horizon"};
        cordon_job_start_simulator(job.get(), paths.data());
        read_outcome(job.get());
        cordon_job_start_points(job.get(), table.get(),
                                lines[0] == "points" ? 0 : CORDON_POINTS_TRAJECTORIES);
    } else {
        cordon_job_start_run(job.get());
    }
    read_outcome(job.get());
}

} // namespace cordon::fuzz

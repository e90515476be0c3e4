// What a job's tasks do, and what one leaves for the next. They run one at a time.
#pragma once

#include "request.hpp"
#include "study/point_runner.hpp"

#include <atomic>

namespace cordon::api {

/// Each task throws what `Job` does.
class Tasks {
public:
    explicit Tasks(const cordon_request& request) : request_(request) {}

    const Limits& limits() const { return request_.limits(); }
    /// Any thread may ask.
    double progress() const { return progress_; }

    void begin(const std::stop_token& stop);
    void check();
    void run();
    void save(const Destination& to);
    void report();
    void load_simulator(std::span<const std::string> paths);
    void simulate(const Table& points, bool trajectories);
    void list_plugins(const std::optional<std::string>& id);
    /// However the task ended. Returns the notes that no earlier task on this study gave.
    std::vector<Note> end();

    std::span<const Table> tables() const;
    /// One of `tables`: a copy if it is a run's, and else the table itself, which leaves it empty.
    Table take_table(std::size_t index);
    const std::string& text() const { return text_; }
    const std::string& checksum() const { return checksum_; }

private:
    void forget();
    void load(bool only_points = false);
    Result& result();
    Progress progress_sink();

    Request request_;
    std::stop_token stop_;
    std::atomic<double> progress_ = 0;
    std::unique_ptr<Job> job_;
    std::unique_ptr<PointRunner> runner_; ///< Declared after the job that it needs.
    std::optional<Result> result_;
    std::vector<Table> tables_; ///< Of a task other than a run.
    std::string text_;
    std::string checksum_;
    std::optional<Notes> notes_; ///< Of this task alone.
    std::set<Note> told_;        ///< Of the job's.
};

} // namespace cordon::api

// One scenario with its plugins, and all that can be done with it: checking, running, resuming,
// merging and saving. A job prints nothing, handles no signal and reads no environment variable, so
// several may run at once in one process. Use each from one thread at a time.
#pragma once

#include "core/limits.hpp"
#include "folder/manifest.hpp"
#include "job/shards.hpp"
#include "plugin/registry.hpp"
#include "study/inputs/context.hpp"
#include "study/result.hpp"
#include "study/sweep/piece.hpp"

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <stop_token>

namespace cordon {

class PointRunner;
class Ranks;
class Recorder;
class ResultFolder;
class Sweep;

/// What the program that runs a job passes in. None of it changes a result.
struct JobSettings {
    std::filesystem::path shipped_plugins;
    std::filesystem::path default_data_dir{}; ///< For an invocation that names none.
    Limits limits{};
    Probe probe{}; ///< Without it, users' plugins are loaded untried.
    std::size_t threads = 1;

    /// Once a stop is requested, from any thread, the job's current call throws Cancelled.
    std::stop_token stop{};
    /// Called as a sweep's pieces are done, on any of the job's threads but never on two at once.
    Progress progress{};
    /// Hears at once what is done with work and files that were found in the output folder.
    std::function<void(const Note&)> notify{};
    /// Takes a line on what a long fit is doing, and an empty one at its end. Any of the job's
    /// threads may call this and `notify`, also while another calls `progress`.
    std::function<void(const std::string&)> status{};
};

/// What a caller has in memory, in place of files and flags.
struct InMemory {
    std::optional<Node> scenario{};    ///< In place of the invocation's file.
    std::vector<Assignment> changes{}; ///< After the invocation's.
    GivenTables tables{};
    /// The job is for `point_runner`, so no sweep or stage will replace what is set.
    bool only_points = false;
};

/// As "2 of 9 rows failed; see ...". Some must have.
std::string describe_failures(const Result& result);

/// Where and how a job's results are written.
struct Destination {
    std::filesystem::path folder;
    bool report = true;
    std::optional<Shard> shard{};
    /// Refuse a folder with other work, and do nothing if this study is finished there.
    bool resume = false;

    Baseline baseline() const { return report ? Baseline::traced : Baseline::row; }
};

/// Every call throws InputError for refused input, and WriteError if the disk fails.
class Job {
public:
    /// Loads the plugins and the scenario.
    Job(Invocation invocation, JobSettings settings, InMemory given = {});

    const Invocation& invocation() const { return invocation_; }
    /// Whether the study is of a dynamic model, and so can be resumed and split into shards.
    bool is_sweep() const { return is_sweep_; }
    /// Whether the first table of its result is whole, and goes to a file.
    bool writes_results() const;
    std::vector<Note> notes() const { return context_.notes.all(); }
    /// A digest of the scenario, and of the data and the user's plugins that it has read so far.
    std::string checksum() const;
    /// Between calls: ends the job's threads, and obeys `stop` from now on.
    void rest(const std::stop_token& stop);

    /// Checks all that can be checked without running. Returns what kept the check from being
    /// complete, such as data that has not been fetched. The job cannot be run afterwards.
    std::optional<std::string> check();

    /// Keeps every row in memory, and writes nothing.
    Result run();
    /// Writes what `run()` returned.
    void save(Result& result, const Destination& to);
    /// Its report, as one HTML page.
    std::string page(const Result& result);
    /// For the caller's own points. The job must outlive it, and its calls need a LimitScope.
    std::unique_ptr<PointRunner> point_runner(std::span<const std::string> paths);

    struct Outcome {
        /// A large sweep's holds a sample of the rows. A shard's has only its counts and notes.
        Result result;
        bool was_finished = false; ///< If so, nothing was run, and `result` has only its counts.
    };
    /// Writes a sweep's rows as they come, and goes on from unfinished work of the same study.
    /// With shared `ranks` this is rank 0's call, and the others call `serve`.
    Outcome run(const Destination& to, Ranks* ranks = nullptr);
    /// Within `Ranks::follow`.
    void serve(Ranks& ranks);

    /// Joins the shards of this study, and then runs its analyses.
    Result merge(std::span<const StoredShard> shards, const Destination& to);

private:
    Outcome run_sweep(const Destination& to, Ranks* ranks);
    void adopt_stored(Sweep& sweep, const Origin& now, const Manifest& stored);
    void check_overwrites(ResultFolder& folder, const Destination& to);
    void set_aside_unfinished(ResultFolder& folder) const;
    void publish(Result& result, Manifest manifest, ResultFolder& folder, const Destination& to);

    /// With what is known before the study runs.
    Manifest manifest(const Destination& to, std::size_t rows_per_piece = 0) const;
    std::vector<std::filesystem::path> inputs() const;
    void note_replaced_plugins();
    void notify(Severity severity, std::string text) const;

    Invocation invocation_;
    JobSettings settings_;
    Registry registry_;
    Context context_;
    Scenario scenario_;
    std::vector<std::string> set_paths_;
    bool is_sweep_ = false;
    std::vector<std::filesystem::path> shard_files_; ///< Those that a merge reads.
};

} // namespace cordon

// A folder with a small sweep in it, which tests run as a program or as a job in this process.
#pragma once

#include "job/job.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <algorithm>
#include <set>

namespace cordon::test {

/// 63 rows, a piece each.
inline const std::string small_sweep = R"(
model: sird_icu
policy: {plugin: lockdown, length: 100}
metrics: [deaths, production_loss]
sweep:
  policy.start: {from: 0, to: 80, step: 10}
  policy.severity: {from: 0, to: 0.6, step: 0.1}
analyses:
  front: {plugin: pareto, minimize: [deaths, production_loss]}
)";

/// Over the 40,000 rows that a report takes whole, so its pieces are cut down to summaries.
inline const std::string large_sweep = R"(
model: {plugin: compartments, parameters: {k: 1}, initial: {A: 1, B: 0}, flows: {A -> B: k * A}}
horizon: 1
metrics: {kept: final(A), lost: final(B)}
sweep: {model.parameters.k: {from: 0, to: 1, count: 40001}}
)";

inline std::filesystem::path release_dir(const std::string& release) {
    return build_dir() / "tests/releases" / release;
}

struct Workspace : TempDir {
    using Words = std::vector<std::string>;

    explicit Workspace(const std::string& scenario = small_sweep) { write("s.yaml", scenario); }

    /// `cordon` with these arguments, and these NAME=VALUE settings in its environment.
    static Words command(const Words& arguments, const Words& environment = {}) {
        Words words{"env"};
        words.insert(words.end(), environment.begin(), environment.end());
        words.push_back(cordon_program());
        words.insert(words.end(), arguments.begin(), arguments.end());
        return words;
    }
    Exit cordon(const Words& arguments, const Words& environment = {}) const {
        return Process(command(arguments, environment), path()).wait();
    }
    Exit run(const std::string& out, Words more = {}, const Words& environment = {}) const {
        more.insert(more.begin(), {"run", "s.yaml", "--no-report", "--out", out});
        return cordon(more, environment);
    }

    static JobSettings settings() { return {build_dir() / "lib/cordon/plugins"}; }
    Job job(const JobSettings& chosen = settings()) const {
        return {{*this / "s.yaml", {}, path(), {}, {}}, chosen};
    }
    /// Leaves a checkpoint with exactly so many pieces.
    void stop_after(std::size_t pieces, const std::string& out,
                    JobSettings chosen = settings()) const {
        std::stop_source source;
        chosen.stop = source.get_token();
        chosen.progress = [&](std::size_t done, std::size_t /*all*/) {
            if (done == pieces) {
                source.request_stop();
            }
        };
        REQUIRE_THROWS_AS(job(chosen).run({*this / out, false}), Cancelled);
    }

    std::string read(const std::string& file) const { return read_file(*this / file); }
    bool has(const std::string& file) const { return std::filesystem::exists(*this / file); }
    void replace(const std::string& file, const std::string& old, const std::string& text) const {
        std::string whole = read(file);
        REQUIRE(whole.find(old) != std::string::npos);
        write(file, whole.replace(whole.find(old), old.size(), text));
    }
    /// The partitioned results of `out` as one file.
    std::string joined_parts(const std::string& out) const {
        const std::set<std::filesystem::path> parts(
            std::filesystem::directory_iterator(*this / out / "results"), {});
        std::string whole;
        for (const std::filesystem::path& part : parts) {
            const std::string text = read_file(part);
            whole += text.substr(whole.empty() ? 0 : text.find('\n') + 1);
        }
        return whole;
    }
    /// Whether `out` has the results of a plain run of the scenario.
    bool is_whole(const std::string& out) const {
        if (!has("plain")) {
            run("plain");
        }
        return read(out + "/results.csv") == read("plain/results.csv");
    }
};

} // namespace cordon::test

// Running programs as a user would, and reading what they write.
#pragma once

#include "support/files.hpp"

#include <cordon/sdk/table.hpp>

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

namespace cordon::test {

struct Exit {
    int status; ///< 128 plus the signal, if one ended it.
    std::string out;
    std::string err;
};

/// A program that is running. It is killed if nobody has waited for it.
class Process {
public:
    /// The first word is looked for on PATH. No shell is involved.
    explicit Process(const std::vector<std::string>& words,
                     const std::filesystem::path& folder = {});
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    void signal(int number) const;
    bool running() const;
    Exit wait();

private:
    TempDir streams_;
    pid_t id_ = 0;
};

std::string cordon_program();
Exit run_cordon(std::vector<std::string> arguments, const std::filesystem::path& folder = {});

/// `cordon run` on a scenario, into a folder that lasts as long as this object.
class Study {
public:
    /// `scenario` is YAML, or the path of a file from the top of the checkout. Each of `changes` is
    /// an argument of `--set`, unless it starts with "--". There is no report unless one is
    /// "--report".
    explicit Study(const std::string& scenario, const std::vector<std::string>& changes = {});

    const Exit& exit() const { return exit_; }
    std::filesystem::path folder() const { return dir_ / "out"; }
    /// Throws, with what the program said, if there is no such table.
    Table table(const std::string& name = "results") const;
    /// A cell of the results.
    double number(const std::string& column, std::size_t row = 0) const;
    /// A column of the results; throws if there is none.
    const Column& column(const std::string& name) const;

private:
    TempDir dir_;
    Exit exit_;
    mutable Table results_;
};

/// A file under tests/expected, such as "gallic/lockdowns.csv".
Table expected_table(const std::string& name);

} // namespace cordon::test

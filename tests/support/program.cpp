#include "support/program.hpp"

#include "table/reader.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

namespace cordon::test {

Process::Process(const std::vector<std::string>& words, const std::filesystem::path& folder) {
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (const std::string& word : words) {
        arguments.push_back(const_cast<char*>(word.c_str()));
    }
    arguments.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 1, (streams_ / "out").c_str(), O_WRONLY | O_CREAT,
                                     0600);
    posix_spawn_file_actions_addopen(&actions, 2, (streams_ / "err").c_str(), O_WRONLY | O_CREAT,
                                     0600);
    if (!folder.empty()) {
        posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    }
    // A test runner in the background ignores Ctrl-C, and its children would too.
    posix_spawnattr_t attributes;
    sigset_t defaults;
    sigemptyset(&defaults);
    sigaddset(&defaults, SIGINT);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &defaults);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    const int error =
        posix_spawnp(&id_, arguments[0], &actions, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        throw std::runtime_error("cannot start " + words.front());
    }
}

Process::~Process() {
    if (id_ > 0) {
        signal(SIGKILL);
        waitpid(id_, nullptr, 0);
    }
}

void Process::signal(int number) const {
    if (id_ > 0) {
        kill(id_, number);
    }
}

bool Process::running() const {
    siginfo_t info{};
    return id_ > 0 &&
           waitid(P_PID, static_cast<id_t>(id_), &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
           info.si_pid == 0;
}

Exit Process::wait() {
    int status = 0;
    waitpid(std::exchange(id_, 0), &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            read_file(streams_ / "out"), read_file(streams_ / "err")};
}

std::string cordon_program() { return build_dir() / "bin/cordon"; }

Exit run_cordon(std::vector<std::string> arguments, const std::filesystem::path& folder) {
    arguments.insert(arguments.begin(), cordon_program());
    return Process(arguments, folder).wait();
}

Study::Study(const std::string& scenario, const std::vector<std::string>& changes) {
    const bool is_file = scenario.ends_with(".yaml") && scenario.find(": ") == std::string::npos;
    std::vector<std::string> arguments{
        "run", is_file ? source_dir() / scenario : dir_.write("s.yaml", scenario), "--out",
        folder(), "--no-report"};
    for (const std::string& change : changes) {
        if (change == "--report") {
            std::erase(arguments, "--no-report");
        } else {
            arguments.push_back(change.starts_with("--") ? change : "--set=" + change);
        }
    }
    exit_ = run_cordon(arguments);
}

Table Study::table(const std::string& name) const {
    const std::filesystem::path file = folder() / (name + ".csv");
    if (!std::filesystem::exists(file)) {
        throw std::runtime_error("the run wrote no " + name + ".csv:\n" + exit_.err);
    }
    return read_table(file);
}

const Column& Study::column(const std::string& name) const {
    if (results_.columns.empty()) {
        results_ = table();
    }
    const Column* const found = results_.find(name);
    if (found == nullptr) {
        throw std::runtime_error("the results have no column " + name);
    }
    return *found;
}

double Study::number(const std::string& column_name, std::size_t row) const {
    return column(column_name).numbers.at(row);
}

Table expected_table(const std::string& name) {
    return read_table(source_dir() / "tests/expected" / name);
}

} // namespace cordon::test

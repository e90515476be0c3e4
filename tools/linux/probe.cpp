#include "linux/probe.hpp"

#include "linux/child.hpp"

#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <mutex>
#include <set>
#include <tuple>

namespace cordon {
namespace {

/// Not 0, because a plugin may itself call exit(0).
constexpr int survived = 73;

/// Where the trial itself cannot be made, there is no accident to report.
std::string spawn_trial(std::string program, std::string library) {
    std::string flag = probe_flag;
    const std::array<char*, 4> arguments{program.data(), flag.data(), library.data(), nullptr};
    pid_t child = 0;
    if (posix_spawn(&child, program.c_str(), nullptr, nullptr, arguments.data(), environ) != 0) {
        return {};
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) {
            return {};
        }
    }
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
        return describe_hang(seconds_to_load);
    }
    return WIFEXITED(status) && WEXITSTATUS(status) == survived ? "" : describe_end(status);
}

} // namespace

Probe probe_by_program(std::filesystem::path program) {
    return [program = std::move(program)](const std::filesystem::path& library) -> std::string {
        static std::mutex mutex;
        static std::set<std::tuple<dev_t, ino_t, time_t, long>> sound;
        struct stat facts{};
        if (stat(library.c_str(), &facts) != 0) {
            return {};
        }
        const std::tuple version{facts.st_dev, facts.st_ino, facts.st_ctim.tv_sec,
                                 facts.st_ctim.tv_nsec};
        if (const std::scoped_lock lock(mutex); sound.contains(version)) {
            return {};
        }
        std::string accident = spawn_trial(program, library);
        if (const std::scoped_lock lock(mutex); accident.empty()) {
            sound.insert(version);
        }
        return accident;
    };
}

int probe_here(const std::filesystem::path& library) {
    let_crashes_show();
    alarm(seconds_to_load);
    try_loading(library);
    return survived;
}

} // namespace cordon

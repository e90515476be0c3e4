#include "folder/folder_lock.hpp"

#include "core/cancel.hpp"
#include "core/error.hpp"
#include "core/output_file.hpp"
#include "core/text.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <fstream>
#include <random>
#include <sstream>
#include <utility>

namespace cordon {
namespace fs = std::filesystem;
namespace {

constexpr std::chrono::milliseconds renewal_period{500};
constexpr std::chrono::milliseconds watch_period{50};

std::string machine_name() {
    std::array<char, 256> name{};
    ::gethostname(name.data(), name.size() - 1);
    return name.data();
}

/// Empty if there is none. Opening the file anew makes NFS ask the server for it.
std::string read_lease(const fs::path& file) {
    std::array<char, 512> text{};
    if (std::error_code ignored; fs::is_regular_file(file, ignored)) {
        std::ifstream(file).read(text.data(), text.size() - 1);
    }
    return text.data();
}

struct Holder {
    explicit Holder(const std::string& lease) { std::istringstream(lease) >> machine >> process; }

    /// A holder on this machine would still have the flock, and its process would exist.
    bool is_gone(bool flock_was_free) const {
        return machine == machine_name() &&
               (flock_was_free || (process > 0 && ::kill(process, 0) != 0 && errno == ESRCH));
    }

    std::string machine;
    pid_t process = 0;
};

} // namespace

FolderLock::FolderLock(fs::path folder, const std::stop_token& stop,
                       std::chrono::milliseconds patience)
    : folder_(std::move(folder)), lease_(folder_ / "lease"),
      signature_(fmt::format("{} {} {}\n", machine_name(), ::getpid(), std::random_device()())) {
    try {
        take_lease(lock_file(), stop, patience);
        renewer_ = std::jthread([this](const std::stop_token& done) { renew_lease(done); });
    } catch (...) {
        ::close(descriptor_);
        throw;
    }
}

FolderLock::~FolderLock() {
    renewer_ = {};
    std::error_code ignored;
    const bool alone = held() && fs::remove(lease_, ignored) &&
                       std::distance(fs::directory_iterator(folder_, ignored), {}) == 1;
    if (alone) {
        fs::remove(folder_ / lock_name, ignored);
    }
    // NFS keeps a removed file under a hidden name until it is closed.
    ::close(descriptor_);
    if (alone) {
        fs::remove(folder_, ignored);
    }
}

bool FolderLock::held() const { return read_lease(lease_).starts_with(signature_); }

bool FolderLock::is_leased(const fs::path& folder, const std::string& signature) {
    const auto is_seen = [&] { return read_lease(folder / "lease").starts_with(signature); };
    if (is_seen()) {
        return true;
    }
    // NFS remembers that a name was absent, until the folder that holds it is opened again.
    fs::path above;
    for (const fs::path& name : folder) {
        std::error_code ignored;
        const fs::directory_iterator opened(above /= name, ignored);
    }
    return is_seen();
}

/// False if the file system has no locks.
bool FolderLock::lock_file() {
    const fs::path file = folder_ / lock_name;
    // A run that ends removes the file, perhaps after this one has opened it.
    for (int attempts_left = 3;; --attempts_left) {
        std::error_code error;
        fs::create_directories(folder_, error);
        if (error || fs::is_symlink(folder_)) {
            throw InputError(Location::in_file(folder_.parent_path().string()),
                             "cannot make the output folder: " +
                                 (error ? error.message() : folder_.string() + " is a link"),
                             "Choose another with --out.");
        }
        descriptor_ = ::open(file.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (descriptor_ < 0) {
            fail_to_write(file);
        }
        const bool locked = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
        if (!locked && errno == EWOULDBLOCK) {
            refuse(read_lease(lease_));
        }
        if (attempts_left == 0 || names_open_file(file, descriptor_)) {
            return locked;
        }
        ::close(std::exchange(descriptor_, -1));
    }
}

void FolderLock::take_lease(bool has_flock, const std::stop_token& stop,
                            std::chrono::milliseconds patience) {
    const auto create = [&] {
        fs::create_directories(folder_);
        return ::open(lease_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    };
    int file = create();
    const bool contested = file < 0 && errno == EEXIST;
    if (contested) {
        const std::string first = read_lease(lease_);
        const auto deadline = std::chrono::steady_clock::now() + patience;
        while (!Holder(first).is_gone(has_flock) && std::chrono::steady_clock::now() < deadline &&
               fs::exists(lease_)) {
            throw_if_cancelled(stop);
            std::this_thread::sleep_for(watch_period);
            if (const std::string now = read_lease(lease_); !now.empty() && now != first) {
                refuse(now);
            }
        }
        ::unlink(lease_.c_str());
        file = create();
    }
    if (file < 0) {
        errno == EEXIST ? refuse(read_lease(lease_)) : fail_to_write(lease_);
    }
    const bool written =
        ::write(file, signature_.data(), signature_.size()) == std::ssize(signature_);
    if (::close(file) != 0 || !written) {
        const int reason = errno;
        ::unlink(lease_.c_str());
        errno = reason;
        fail_to_write(lease_);
    }
    // Two runs may take over at the same moment. The later one's lease then stands.
    if (contested) {
        std::this_thread::sleep_for(watch_period);
        if (!held()) {
            refuse(read_lease(lease_));
        }
    }
}

void FolderLock::renew_lease(const std::stop_token& stop) const {
    std::mutex mutex;
    std::condition_variable_any timer;
    std::unique_lock lock(mutex);
    for (std::size_t count = 1;
         !timer.wait_for(lock, stop, renewal_period, [&] { return stop.stop_requested(); });
         ++count) {
        std::fstream file(lease_, std::ios::in | std::ios::out);
        if (std::string line; std::getline(file, line) && line + '\n' == signature_) {
            file.seekp(std::ssize(signature_)) << count << '\n';
        }
    }
}

void FolderLock::refuse(const std::string& lease) const {
    const Holder holder(lease);
    throw InputError(Location::in_file(folder_.parent_path().string()),
                     "another run is writing to this folder" +
                         (holder.process > 0 ? fmt::format(" (process {} on {})", holder.process,
                                                           printable(holder.machine))
                                             : ""),
                     "Wait for it, or choose another with --out.");
}

} // namespace cordon

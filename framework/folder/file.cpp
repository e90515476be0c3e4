#include "folder/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace cordon {

OutputFile::OutputFile(std::filesystem::path path, std::size_t kept)
    : path_(std::move(path)),
      descriptor_(
          ::open(path_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) {
        fail();
    }
    if (::ftruncate(descriptor_, static_cast<off_t>(kept)) != 0) {
        const int reason = errno;
        ::close(descriptor_);
        errno = reason;
        fail();
    }
}

OutputFile::~OutputFile() { ::close(descriptor_); }

void OutputFile::write(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) {
            fail();
        }
        bytes.remove_prefix(written > 0 ? static_cast<std::size_t>(written) : 0);
    }
}

void OutputFile::sync() {
    if (::fdatasync(descriptor_) != 0) {
        fail();
    }
}

bool OutputFile::try_lock() const {
    // Some cluster file systems have no locks at all; that must not stop a run.
    return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void OutputFile::fail() const {
    throw WriteError(
        fmt::format("cannot write {}: {}", path_.string(), std::generic_category().message(errno)));
}

} // namespace cordon

#include "core/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace cordon {
namespace {

/// A file system that has no such call, as some FUSE ones, has lost nothing by refusing it.
bool has_synced(int status) {
    return status == 0 || errno == EINVAL || errno == ENOSYS || errno == ENOTSUP;
}

[[noreturn]] void close_and_fail(int descriptor, const std::filesystem::path& path) {
    const int reason = errno;
    ::close(descriptor);
    errno = reason;
    fail_to_write(path);
}

} // namespace

OutputFile::OutputFile(std::filesystem::path path, std::size_t kept)
    : path_(std::move(path)), size_(kept) {
    if (kept == 0) {
        ::unlink(path_.c_str());
    }
    const int flags = O_WRONLY | O_APPEND | O_NOFOLLOW | O_CLOEXEC;
    descriptor_ = ::open(path_.c_str(), kept == 0 ? flags | O_CREAT | O_EXCL : flags, 0666);
    if (descriptor_ < 0) {
        fail_to_write(path_);
    }
    if (kept > 0 && ::ftruncate(descriptor_, static_cast<off_t>(kept)) != 0) {
        close_and_fail(descriptor_, path_);
    }
}

OutputFile::~OutputFile() {
    if (descriptor_ >= 0) {
        ::close(descriptor_);
    }
}

void OutputFile::write(std::string_view bytes) {
    constexpr std::size_t stretch = std::size_t{4} << 20U;
    const std::size_t begun = size_ / stretch * stretch;
    size_ += bytes.size();
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) {
            fail_to_write(path_);
        }
        bytes.remove_prefix(written > 0 ? static_cast<std::size_t>(written) : 0);
    }
    // On Linux this advice starts the disk on a stretch that is done, so that the last sync of a
    // large file, which no thread or rank can share, has little left to wait for.
    if (const std::size_t done = size_ / stretch * stretch; done > begun) {
        ::posix_fadvise(descriptor_, static_cast<off_t>(begun), static_cast<off_t>(done - begun),
                        POSIX_FADV_DONTNEED);
    }
}

void OutputFile::sync() {
    if (!has_synced(::fdatasync(descriptor_))) {
        fail_to_write(path_);
    }
}

void OutputFile::close() {
    const bool same_file = names_open_file(path_, descriptor_);
    if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) {
        fail_to_write(path_);
    }
    if (std::error_code error; !same_file || std::filesystem::file_size(path_, error) != size_) {
        throw WriteError(fmt::format("cannot write {}: it does not hold the {} bytes that were "
                                     "written. The disk lost some, or another program changed it",
                                     path_.string(), size_));
    }
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
    OutputFile file(path);
    file.write(bytes);
    file.close();
}

void sync_folder(const std::filesystem::path& folder) {
    const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        return; // One may be allowed to write to a folder and not to read it.
    }
    if (!has_synced(::fsync(descriptor))) {
        close_and_fail(descriptor, folder);
    }
    ::close(descriptor);
}

void fail_to_write(const std::filesystem::path& path) {
    throw WriteError(
        fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(errno)));
}

bool names_open_file(const std::filesystem::path& path, int descriptor) {
    struct stat named{};
    struct stat opened{};
    return ::stat(path.c_str(), &named) == 0 && ::fstat(descriptor, &opened) == 0 &&
           named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
}

} // namespace cordon

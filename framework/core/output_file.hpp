// A file being written, whose every failure is reported.
#pragma once

#include <cstddef>
#include <filesystem>
#include <stdexcept>
#include <string_view>

namespace cordon {

/// The disk refused. The program exits with status 1.
class WriteError : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Every call throws WriteError. A file counts as written only once `close` has returned: a network
/// file system may accept each write, and report a full quota only then.
class OutputFile {
public:
    /// Appends to the first `kept` bytes of the file. With none kept it makes a new file, so that a
    /// link to the old one keeps its contents.
    explicit OutputFile(std::filesystem::path path, std::size_t kept = 0);
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    void write(std::string_view bytes);
    /// Waits until the bytes would outlive a power cut.
    void sync();
    /// Checks too that the file has all that was written, and nothing else.
    void close();

private:
    std::filesystem::path path_;
    std::size_t size_;
    int descriptor_ = -1;
};

/// Writes a whole file and closes it, with no sync.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Waits until the names that were added to or removed from a folder are on the disk.
void sync_folder(const std::filesystem::path& folder);

/// Throws the WriteError for `errno`.
[[noreturn]] void fail_to_write(const std::filesystem::path& path);

/// Whether `path` still names the file that is open as `descriptor`.
bool names_open_file(const std::filesystem::path& path, int descriptor);

} // namespace cordon

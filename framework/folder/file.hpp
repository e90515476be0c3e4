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

class OutputFile {
public:
    /// Keeps the first `kept` bytes of what is there. Throws WriteError, as do the other calls.
    explicit OutputFile(std::filesystem::path path, std::size_t kept = 0);
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    /// When it returns, the bytes outlive this process.
    void write(std::string_view bytes);
    /// Waits until they would outlive a power cut too.
    void sync();
    /// Whether this process alone now holds the file's lock.
    bool try_lock() const;

private:
    [[noreturn]] void fail() const;

    std::filesystem::path path_;
    int descriptor_;
};

} // namespace cordon

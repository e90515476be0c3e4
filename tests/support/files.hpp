// Where tests find things, and where they may write.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace cordon::test {

std::filesystem::path source_dir();
std::filesystem::path build_dir();
/// The publishers' files, or empty. Cases that read them are tagged [data].
std::filesystem::path data_dir();

std::string read_file(const std::filesystem::path& file);

/// A new folder, removed with its contents at the end of the scope.
class TempDir {
public:
    TempDir();
    ~TempDir();
    TempDir(const TempDir&) = delete;
    TempDir& operator=(const TempDir&) = delete;

    const std::filesystem::path& path() const { return path_; }
    std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
    /// Writes a file, with any folders above it, and returns its path.
    std::filesystem::path write(std::string_view name, std::string_view bytes) const;

private:
    std::filesystem::path path_;
};

} // namespace cordon::test

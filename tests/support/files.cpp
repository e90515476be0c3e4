#include "support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace cordon::test {

std::filesystem::path source_dir() { return CORDON_SOURCE_DIR; }
std::filesystem::path build_dir() { return CORDON_BUILD_DIR; }

std::filesystem::path data_dir() {
    const char* const folder = std::getenv("CORDON_DATA_DIR");
    return folder != nullptr && std::filesystem::is_directory(folder) ? folder : "";
}

std::string read_file(const std::filesystem::path& file) {
    const std::ifstream in(file, std::ios::binary);
    if (!in) {
        throw std::runtime_error("cannot read " + file.string());
    }
    std::ostringstream bytes;
    bytes << in.rdbuf();
    return bytes.str();
}

TempDir::TempDir() {
    std::string pattern = std::filesystem::temp_directory_path() / "cordon-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::runtime_error("cannot make " + pattern);
    }
    path_ = pattern;
}

TempDir::~TempDir() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path TempDir::write(std::string_view name, std::string_view bytes) const {
    std::filesystem::path file = path_ / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << bytes;
    return file;
}

} // namespace cordon::test

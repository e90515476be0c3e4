#include "files.hpp"

#include "core/text.hpp"
#include "targets.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace cordon::fuzz {
namespace {

struct Scratch {
    Scratch() {
        std::string name = std::filesystem::temp_directory_path() / "cordon-fuzz-XXXXXX";
        require(mkdtemp(name.data()) != nullptr, "a folder can be made");
        path = name;
    }
    ~Scratch() {
        std::error_code ignored;
        std::filesystem::remove_all(path, ignored);
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    std::filesystem::path path;
};

bool is_plain_name(std::string_view name) {
    constexpr std::size_t longest = 100; // File systems take 255 bytes.
    return !name.empty() && name.size() <= longest && name.front() != '.' &&
           std::ranges::none_of(name, [](char letter) { return letter == '/' || letter == '\0'; });
}

} // namespace

Parts parts_of(std::string_view bytes) {
    Parts parts{bytes.substr(0, bytes.find('\f')), {}};
    for (std::string_view file : split(bytes.substr(parts.head.size()), '\f')) {
        if (const std::size_t end = file.find('\n'); end != std::string_view::npos && end > 0) {
            parts.files.emplace_back(file.substr(0, end), file.substr(end + 1));
        }
    }
    return parts;
}

const std::filesystem::path& folder_with(const test::Members& files) {
    static const Scratch scratch;
    for (const auto& entry : std::filesystem::directory_iterator(scratch.path)) {
        std::filesystem::remove(entry);
    }
    for (const auto& [name, bytes] : files) {
        if (is_plain_name(name)) {
            std::ofstream(scratch.path / name, std::ios::binary) << bytes;
        }
    }
    return scratch.path;
}

std::string as_file(std::string_view bytes) {
    static const int file = memfd_create("table", MFD_CLOEXEC);
    require(ftruncate(file, 0) == 0 &&
                pwrite(file, bytes.data(), bytes.size(), 0) == std::ssize(bytes),
            "the input can be stored");
    return "/proc/self/fd/" + std::to_string(file);
}

} // namespace cordon::fuzz

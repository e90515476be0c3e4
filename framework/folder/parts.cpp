#include "folder/parts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {

std::string part_name(std::size_t index, std::size_t pieces) {
    return fmt::format("{}part-{:0{}}.csv", parts_name, index + 1,
                       std::max<std::size_t>(std::to_string(pieces).size(), 5));
}

bool is_part(const std::filesystem::path& file) {
    const std::string name = file.filename().string();
    return name.starts_with("part-") && name.ends_with(".csv") &&
           name.find_first_not_of("0123456789", 5) == name.size() - 4;
}

void PartWriter::write(std::size_t index, std::string_view text) {
    auto file = std::make_unique<OutputFile>(drafts_ / part_name(index, pieces_));
    file->write(text);
    unsynced_.add(std::move(file));
}

void PartWriter::adopt(std::size_t index, std::string_view text, const std::filesystem::path& file,
                       bool is_synced) {
    const std::filesystem::path draft = drafts_ / part_name(index, pieces_);
    std::error_code error;
    const bool is_plain = !std::filesystem::is_symlink(file, error) &&
                          std::filesystem::file_size(file, error) == text.size();
    if (is_plain) {
        std::filesystem::create_hard_link(file, draft, error);
    }
    if (!is_plain || error) {
        write(index, text);
    } else if (!is_synced) {
        unsynced_.add(std::make_unique<OutputFile>(draft, text.size()));
    }
}

} // namespace cordon

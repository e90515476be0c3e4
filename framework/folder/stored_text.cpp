#include "folder/stored_text.hpp"

#include "core/text.hpp"
#include "folder/journal.hpp"
#include "table/csv_writer.hpp"

#include <algorithm>
#include <fstream>

namespace cordon {
namespace {

/// Takes a line off `text`, and returns its cells as they are written.
std::vector<std::string_view> take_cells(std::string_view& text) {
    std::vector<std::string_view> cells;
    bool quoted = false;
    std::size_t start = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        quoted = quoted != (text[at] == '"');
        if (!quoted && (text[at] == ',' || text[at] == '\n')) {
            cells.push_back(text.substr(start, at - start));
            start = at + 1;
            if (text[at] == '\n') {
                text.remove_prefix(start);
                return cells;
            }
        }
    }
    text = {};
    return {};
}

/// A CSV file under a header with more columns, which are empty. Nothing if that lacks one of its
/// own, or would add a label of the rows.
std::optional<std::string> widened(std::string_view text, std::string_view header,
                                   const Sweep& sweep) {
    std::string wide(header);
    const std::vector<std::string_view> stored = take_cells(text);
    std::vector<bool> is_stored;
    std::vector<std::string> added;
    for (const std::string_view name : take_cells(header)) {
        const std::size_t next = is_stored.size() - added.size();
        is_stored.push_back(next < stored.size() && stored[next] == name);
        if (!is_stored.back()) {
            added.emplace_back(name);
        }
    }
    const auto is_needed = [&](const std::string& name) {
        return name == "error" || std::ranges::count(sweep.roles().labels, name) > 0;
    };
    if (stored.size() + added.size() != is_stored.size() || std::ranges::any_of(added, is_needed)) {
        return std::nullopt;
    }
    while (!text.empty()) {
        const std::vector<std::string_view> cells = take_cells(text);
        if (cells.size() != stored.size()) {
            return std::nullopt;
        }
        for (auto cell = cells.begin(); const bool has_cell : is_stored) {
            wide += has_cell ? *cell++ : "";
            wide += ',';
        }
        wide.back() = '\n';
    }
    for (const std::string& name : added) {
        warn_of_new_column(sweep, name);
    }
    return wide;
}

/// The file's header, and then the marked rows, which follow `passed` bytes of others.
std::optional<std::string> read_marked(const std::filesystem::path& file, const TextMark& mark,
                                       std::size_t passed) {
    std::error_code error;
    const std::size_t size = std::filesystem::file_size(file, error);
    if (error || mark.header_size > mark.size || mark.size > size || passed > size - mark.size) {
        return std::nullopt;
    }
    std::string text(mark.size, '\0');
    std::ifstream in(file, std::ios::binary);
    in.read(text.data(), static_cast<std::streamsize>(mark.header_size));
    in.seekg(static_cast<std::streamoff>(mark.header_size + passed));
    in.read(&text[mark.header_size], static_cast<std::streamsize>(mark.size - mark.header_size));
    return in && crc_of(text) == mark.checksum ? std::optional(std::move(text)) : std::nullopt;
}

} // namespace

void warn_of_new_column(const Sweep& sweep, const std::string& name) {
    sweep.context().notes.warn("Stored rows have no column " + in_quotes(name) +
                               ", which is left empty in them. To fill it, run the study "
                               "into a new folder.");
}

std::optional<Packet> StoredTexts::packet_of(Piece piece) {
    // The report needs every row of a small study, so its journal has them as numbers too. So has
    // every journal of the first release.
    const bool is_whole =
        piece.texts.empty() || (piece.texts.size() == 1 && piece.results.rows() == piece.rows &&
                                kind_of(piece.texts.front().table) == TableKind::results);
    Packet packet{std::move(piece)};
    if (packet.piece.texts.empty() || !read_texts(packet)) {
        if (!is_whole) {
            return std::nullopt;
        }
        packet = format_piece(std::move(packet.piece), sweep_);
    }
    return add_new_columns(packet) ? std::optional(std::move(packet)) : std::nullopt;
}

std::filesystem::path StoredTexts::find(const std::string& name) const {
    for (const std::filesystem::path& folder : folders_) {
        if (std::error_code ignored; std::filesystem::is_regular_file(folder / name, ignored)) {
            return folder / name;
        }
    }
    return {};
}

bool StoredTexts::read_texts(Packet& packet) {
    for (const TextMark& mark : packet.piece.texts) {
        // A table's name becomes a file's, so only those of this sweep are taken.
        if (!sweep_.streams(mark.table) || mark.table.find('/') != std::string::npos) {
            return false;
        }
        std::optional<std::string> text;
        if (sweep_.output().partitioned && kind_of(mark.table) == TableKind::results) {
            packet.part = find(part_name(packet.piece.index, sweep_.pieces()));
            text = read_marked(packet.part, mark, 0);
        } else {
            std::size_t& passed = passed_[mark.table];
            text = read_marked(find(mark.table + ".csv"), mark, passed);
            passed += mark.size - mark.header_size;
        }
        if (!text) {
            return false;
        }
        packet.texts.push_back(std::move(*text));
    }
    return true;
}

bool StoredTexts::add_new_columns(Packet& packet) {
    if (headers_.empty()) {
        for (const Table& table : sweep_.streamed_tables()) {
            headers_[table.name] = csv_header(table);
        }
    }
    for (std::size_t at = 0; at < packet.texts.size(); ++at) {
        TextMark& mark = packet.piece.texts[at];
        std::string& text = packet.texts[at];
        const auto header = headers_.find(mark.table);
        if (header == headers_.end()) {
            return false;
        }
        if (std::string_view(text).substr(0, mark.header_size) == header->second) {
            continue;
        }
        std::optional<std::string> wide = widened(text, header->second, sweep_);
        if (!wide) {
            return false;
        }
        text = std::move(*wide);
        mark = {mark.table, mark.rows, header->second.size(), text.size(), crc_of(text)};
        packet.part.clear();
    }
    return packet.texts.size() == headers_.size();
}

} // namespace cordon

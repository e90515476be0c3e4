// Finding a stored piece's rows in the CSV files that lie beside its journal.
#pragma once

#include "folder/packet.hpp"

#include <filesystem>
#include <map>
#include <optional>
#include <vector>

namespace cordon {

class StoredTexts {
public:
    /// A file is looked for in each of `folders` in turn.
    StoredTexts(const Sweep& sweep, std::vector<std::filesystem::path> folders)
        : sweep_(sweep), folders_(std::move(folders)) {}

    /// The packet of the next piece, with the columns that its tables have today. Nothing if its
    /// rows are missing or damaged, or if it has a column that they have not.
    std::optional<Packet> packet_of(Piece piece);

private:
    std::filesystem::path find(const std::string& name) const;
    bool read_texts(Packet& packet);
    bool add_new_columns(Packet& packet);

    const Sweep& sweep_;
    std::vector<std::filesystem::path> folders_;
    std::map<std::string, std::size_t> passed_;  ///< By table, the bytes of earlier pieces' rows.
    std::map<std::string, std::string> headers_; ///< Today's, once they are needed.
};

/// Warns that a later release has added this column.
void warn_of_new_column(const Sweep& sweep, const std::string& name);

} // namespace cordon

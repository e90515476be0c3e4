// A piece on its way to a folder. Its rows are formatted once, where they are made. From then on
// they are only copied as text, and in partitioned results they are not moved at all.
#pragma once

#include "folder/parts.hpp"
#include "study/sweep/sweep.hpp"

#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <vector>

namespace cordon {

struct Packet {
    Piece piece; ///< Cut down to its summary.
    /// A CSV file, header and all, for each of `piece.texts`. Empty for a part that is written.
    std::vector<std::string> texts{};
    std::string record{};         ///< For the journal, if it has been made yet.
    std::filesystem::path part{}; ///< A stored part that holds the text of the results.
};

/// Formats a whole piece's streamed tables, and cuts it down to its summary.
Packet format_piece(Piece piece, const Sweep& sweep);

/// Makes the packets of the pieces that this process computes. Any thread may call it.
class Packer {
public:
    /// `parts` is null unless the results are partitioned.
    Packer(const Sweep& sweep, PartWriter* parts) : sweep_(sweep), parts_(parts) {}

    /// The packet carries the notes that no earlier one of this process has.
    Packet pack(Piece piece);
    Packet operator()(std::size_t index) { return pack(sweep_.run(index)); }

private:
    const Sweep& sweep_;
    PartWriter* parts_;
    std::mutex mutex_;
    std::map<Note, std::size_t> sent_; ///< With the earliest piece that has it.
};

} // namespace cordon

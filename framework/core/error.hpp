// Errors that name the place, the cause and the remedy.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

namespace cordon {

/// A file or a command-line argument. With its text, errors can quote the line.
struct Source {
    std::string name;
    std::string text{};
    std::string folder{}; ///< Where the relative paths in it start.
};

struct Location {
    std::shared_ptr<const Source> source{};
    std::size_t line = 0;   ///< From 1; 0 for the whole source.
    std::size_t column = 0; ///< In bytes, from 1; 0 for the whole line.
    std::size_t length = 1;

    /// A place in a file whose text is not kept.
    static Location in_file(std::string name, std::size_t line = 0, std::size_t column = 0);

    /// The place of `text.substr(offset, count)`, where `text` is written here, perhaps in quotes.
    /// This location itself if the source spells the text differently.
    Location part(std::string_view text, std::size_t offset, std::size_t count) const;

    /// As "file:line:column". A table in memory has its name in angle brackets, and rows.
    std::string describe() const;
};

/// The user's input was refused. The program prints `what()` and exits with status 2.
class InputError : public std::runtime_error {
public:
    InputError(Location where, std::string cause, std::string remedy = {});

    const Location& where() const { return where_; }
    const std::string& cause() const { return cause_; }
    const std::string& remedy() const { return remedy_; }

private:
    Location where_;
    std::string cause_;
    std::string remedy_;
};

} // namespace cordon

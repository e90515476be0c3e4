#include "core/error.hpp"

#include "core/text.hpp"

#include <algorithm>
#include <utility>

namespace cordon {
namespace {

std::string_view line_of(const Location& where) {
    if (!where.source || where.line == 0) {
        return {};
    }
    std::string_view rest = where.source->text;
    for (std::size_t line = 1; line < where.line; ++line) {
        const std::size_t end = rest.find('\n');
        if (end == std::string_view::npos) {
            return {};
        }
        rest.remove_prefix(end + 1);
    }
    return rest.substr(0, rest.find_first_of("\r\n"));
}

/// The line with a mark under the place. A long line is cut to a window around it.
std::string quote(const Location& where) {
    constexpr std::size_t margin = 70;
    const std::string_view line = line_of(where);
    if (trim(line).empty() || where.column == 0) {
        return {};
    }
    const std::size_t at = std::min(where.column - 1, line.size());
    const std::size_t from = character_start(line, at > margin ? at - margin : 0);
    const std::size_t to = character_start(line, std::min(line.size(), at + margin));
    const std::size_t indent = display_width(line.substr(from, at - from));
    const std::size_t marked = display_width(line.substr(at, std::min(where.length, to - at)));
    return "\n  " + printable(line.substr(from, to - from)) + "\n  " + std::string(indent, ' ') +
           '^' + std::string(std::max<std::size_t>(marked, 1) - 1, '~');
}

std::string compose(const Location& where, const std::string& cause, const std::string& remedy) {
    std::string message = (where.source ? where.describe() : "cordon") + ": " + printable(cause);
    message += quote(where);
    if (!remedy.empty()) {
        for (const std::string_view line : split(remedy, '\n')) {
            message += "\n  " + printable(line);
        }
    }
    return message;
}

} // namespace

Location Location::in_file(std::string name, std::size_t line, std::size_t column) {
    return {std::make_shared<const Source>(Source{std::move(name)}), line, column};
}

Location Location::part(std::string_view text, std::size_t offset, std::size_t count) const {
    const std::size_t start = line_of(*this).find(text, column > 0 ? column - 1 : 0);
    if (start == std::string_view::npos || text.empty()) {
        return *this;
    }
    return {source, line, start + offset + 1, count};
}

std::string Location::describe() const {
    std::string text = source ? printable(source->name) : "";
    if (line > 0 && text.starts_with('<') && text.ends_with('>')) {
        text += ", row " + std::to_string(line);
    } else if (line > 0) {
        text += ':' + std::to_string(line);
        if (column > 0) {
            text += ':' + std::to_string(column);
        }
    }
    return text;
}

InputError::InputError(Location where, std::string cause, std::string remedy)
    : std::runtime_error(compose(where, cause, remedy)), where_(std::move(where)),
      cause_(std::move(cause)), remedy_(std::move(remedy)) {}

} // namespace cordon

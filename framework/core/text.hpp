// Small operations on UTF-8 text. None depends on the locale.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

std::string_view trim(std::string_view text);
/// Lowers ASCII letters only.
std::string lower(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(std::span<const std::string> parts, std::string_view separator = ", ");

/// The number of characters.
std::size_t display_width(std::string_view text);
/// The start of the character that holds byte `offset`.
std::size_t character_start(std::string_view text, std::size_t offset);
/// With control characters made spaces, so that users' text cannot steer a terminal.
std::string printable(std::string_view text);
/// In double quotes, and cut short if it is very long.
std::string in_quotes(std::string_view text);

/// The index of `name`: its exact match, or else its only match ignoring case.
std::optional<std::size_t> match_name(std::string_view name, std::span<const std::string> names);
/// A remedy for an unknown name: `Did you mean "x"?`, or else a list of the choices.
std::string suggest(std::string_view name, std::span<const std::string> names);

} // namespace cordon

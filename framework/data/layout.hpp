// What the columns of a publisher's file mean. A new layout is a declaration in layout.cpp.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cordon::data {

/// Each header is a list of alternatives, best first: "Date|Day". See `find_column`.
struct Layout {
    using Headers = std::vector<std::string_view>;
    using Pairs = std::vector<std::pair<std::string_view, std::string_view>>;

    std::string_view id;
    std::string_view title;
    Headers signature{};             ///< The columns by which it is recognised.
    Headers place{};                 ///< A row's place, from its country down.
    std::string_view country_code{}; ///< The column with the code of the row's country.
    std::string_view part_code{};    ///< The column with the code of the part of it.
    std::string_view within{};       ///< The country that every place is in, as a two-letter code.
    Pairs series{};                  ///< Cordon's name for a column, and its header.
    Headers unused{};
    Pairs where{}; ///< A column and the values kept, where other rows would count people twice.
    /// A place with no row is the sum of its parts, and a part that is a country is that country.
    bool sums_parts = false;
    /// For places written "country - unit": the one unit kept is the first that the country has.
    Headers units{};

    /// A user's own file, which matches no publisher's signature.
    bool is_plain() const { return signature.empty(); }
};

/// The plain layout comes last, and fits any header.
std::span<const Layout> layouts();
const Layout& recognise_layout(std::span<const std::string> header);

/// The first of the `alternatives` that is there, ignoring case, spaces and underscores. A column
/// with no name goes by its position, as "#1".
std::optional<std::size_t> find_column(std::string_view alternatives,
                                       std::span<const std::string> header);

} // namespace cordon::data

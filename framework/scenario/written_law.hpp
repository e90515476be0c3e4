// A continuous law as a scenario writes it, before its numbers are known.
#pragma once

#include "document/node.hpp"
#include "search/law.hpp"

#include <span>

namespace cordon {

class WrittenLaw {
public:
    /// "uniform", "normal" and so on.
    static std::vector<std::string> names();

    /// Reads an entry such as `normal: [2, 1]`, whose key is one of `names`. Throws InputError.
    explicit WrittenLaw(const Node& given);

    const Node& given() const { return given_; }
    /// Each is a number, a date or an expression. `values` below hold one value for each.
    const std::vector<Node>& numbers() const { return numbers_; }

    /// Its parameters are NaN if there is no such law.
    search::Law at(std::span<const double> values) const;
    /// Refuses instead. `if_certain` is the remedy for a spread of 0.
    search::Law checked(std::span<const double> values, const std::string& if_certain) const;
    /// The same for a law whose numbers are all numbers or dates.
    search::Law read(const Calendar& calendar) const;

    /// What bare numbers were taken to mean, as "shape, scale", where programs disagree on that.
    /// Else empty.
    std::string reading() const;

private:
    enum class Spread : std::uint8_t { none, sd, cv };

    search::Law unchecked(std::span<const double> values) const;

    Node given_;
    search::Law::Kind kind_;
    Spread spread_ = Spread::none; ///< Of a law that is given by its mean.
    std::vector<Node> numbers_;
};

} // namespace cordon

// Expressions as they are written.
#pragma once

#include "core/error.hpp"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

/// One part of a parsed expression. An operator is a call, named by its sign or word.
struct Syntax {
    enum class Kind : std::uint8_t { number, date, text, name, call };

    Kind kind = Kind::number;
    std::string name{}; ///< Of a variable or function, or the text between quotes.
    double number = 0;  ///< For a date, days from 1970-01-01.
    std::vector<Syntax> arguments{};
    std::size_t offset = 0; ///< Where the part stands in the expression's text.
    std::size_t length = 0;
    std::size_t depth = 1;

    bool is_call(std::string_view function) const { return kind == Kind::call && name == function; }
};

/// A parsed expression with its place, so that errors can point at any part of it.
class Expression {
public:
    /// Throws InputError. `hint` is added to the remedy of every later error.
    Expression(std::string text, Location where, std::string hint = {});

    const Syntax& root() const { return root_; }
    const std::string& text() const { return text_; }
    const Location& where() const { return where_; }
    std::string text_of(const Syntax& part) const { return text_.substr(part.offset, part.length); }

    [[noreturn]] void refuse(const Syntax& part, const std::string& cause,
                             const std::string& remedy = {}) const;

private:
    std::string text_;
    Location where_;
    std::string hint_;
    Syntax root_;
};

/// Whether expressions can use `name` without backticks.
bool is_plain_name(std::string_view name);

} // namespace cordon

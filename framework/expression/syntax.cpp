#include "expression/syntax.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <utility>

namespace cordon {
namespace {

/// Characters that come with an equation pasted from a paper, each with what to type instead.
constexpr std::array<std::pair<std::string_view, const char*>, 9> typeset_signs{{
    {"\u2212", "-"},
    {"\u2013", "-"},
    {"\u00D7", "*"},
    {"\u00B7", "*"},
    {"\u22C5", "*"},
    {"\u2264", "<="},
    {"\u2265", ">="},
    {"\u2260", "!="},
    {"\u00A0", "an ordinary space"},
}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Bytes above ASCII count as letters, so that β is a name.
bool starts_name(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           static_cast<unsigned char>(c) >= 0x80;
}

bool continues_name(char c) { return starts_name(c) || is_digit(c) || c == '.'; }

/// Recursive descent, from the loosest operator to the tightest.
class Parser {
public:
    Parser(const Expression& owner, std::string_view text) : owner_(owner), text_(text) {}

    Syntax parse() {
        Syntax root = either();
        skip_blanks();
        if (at_ < text_.size()) {
            refuse_leftover();
        }
        return root;
    }

private:
    using Level = Syntax (Parser::*)();
    using Operators = std::initializer_list<std::string_view>;

    Syntax either() { return chain({"or"}, &Parser::both); }
    Syntax both() { return chain({"and"}, &Parser::negation); }
    Syntax negation() { return prefixed("not", "not", &Parser::negation, &Parser::comparison); }
    Syntax sum() { return chain({"+", "-"}, &Parser::product); }
    Syntax product() { return chain({"*", "/"}, &Parser::sign); }
    Syntax sign() {
        accept({"+"});
        return prefixed("-", "-", &Parser::sign, &Parser::power);
    }

    Syntax comparison() {
        const Operators signs{"<=", ">=", "==", "!=", "<", ">"};
        Syntax left = sum();
        const std::string_view first = accept(signs);
        if (first.empty()) {
            return left;
        }
        const std::size_t terms_before = terms_;
        Syntax middle = sum();
        const std::string_view second = accept(signs);
        if (second.empty()) {
            return binary(first, std::move(left), std::move(middle));
        }
        // As in mathematics, a < b < c is both comparisons.
        count_terms(terms_ - terms_before);
        Syntax lower_part = binary(first, std::move(left), middle);
        return binary("and", std::move(lower_part), binary(second, std::move(middle), sum()));
    }

    Syntax power() {
        Syntax base = atom();
        return accept({"^", "**"}).empty() ? base
                                           : binary("^", std::move(base), nested(&Parser::sign));
    }

    Syntax atom() {
        skip_blanks();
        const std::size_t start = at_;
        const char first = peek();
        if (!accept({"("}).empty()) {
            Syntax inner = nested(&Parser::either);
            close(start);
            return spanning(std::move(inner), start);
        }
        if (is_digit(first) || (first == '.' && is_digit(peek(1)))) {
            return spanning(literal(), start);
        }
        if (first == '"' || first == '\'' || first == '`') {
            return spanning(quoted(), start);
        }
        if (!starts_name(first)) {
            refuse(at_ < text_.size() ? "a number, a name or \"(\" must come here"
                                      : "the expression ends too soon");
        }
        while (continues_name(peek())) {
            refuse_typeset_sign();
            ++at_;
        }
        Syntax named{Syntax::Kind::name, std::string(text_.substr(start, at_ - start))};
        if (peek_past_blanks() == '(') {
            arguments(named);
        }
        return spanning(std::move(named), start);
    }

    void arguments(Syntax& call) {
        accept({"("});
        const std::size_t opening = at_ - 1;
        call.kind = Syntax::Kind::call;
        if (peek_past_blanks() != ')') {
            do {
                adopt(call, nested(&Parser::either));
            } while (!accept({","}).empty());
        }
        close(opening);
    }

    Syntax literal() {
        const std::size_t start = at_;
        if (looks_like_date()) {
            const auto date = parse_iso_date(text_.substr(at_, 10));
            if (!date) {
                refuse("the calendar has no such date");
            }
            at_ += 10;
            return {Syntax::Kind::date, {}, *date};
        }
        while (continues_name(peek()) || peek() == '%' ||
               ((peek() == '-' || peek() == '+') && (text_[at_ - 1] | 0x20) == 'e')) {
            refuse_typeset_sign();
            ++at_;
        }
        const std::string_view written = text_.substr(start, at_ - start);
        const auto number = parse_number(written);
        if (!number) {
            at_ = start;
            refuse(in_quotes(written) + " is not a number",
                   "Write a product with *, as in 2 * I, and a remainder as mod(a, b).");
        }
        return {Syntax::Kind::number, {}, *number};
    }

    bool looks_like_date() const {
        const std::string_view shape = "0000-00-00";
        for (std::size_t index = 0; index < shape.size(); ++index) {
            if (shape[index] == '-' ? peek(index) != '-' : !is_digit(peek(index))) {
                return false;
            }
        }
        return true;
    }

    Syntax quoted() {
        const char mark = peek();
        const std::size_t end = text_.find(mark, at_ + 1);
        if (end == std::string_view::npos) {
            refuse("this quote is never closed");
        }
        std::string inside(text_.substr(at_ + 1, end - at_ - 1));
        at_ = end + 1;
        return {mark == '`' ? Syntax::Kind::name : Syntax::Kind::text, std::move(inside)};
    }

    Syntax chain(Operators operators, Level next) {
        Syntax left = (this->*next)();
        for (auto found = accept(operators); !found.empty(); found = accept(operators)) {
            left = binary(found, std::move(left), (this->*next)());
        }
        return left;
    }

    Syntax prefixed(std::string_view word, const char* name, Level again, Level otherwise) {
        skip_blanks();
        const std::size_t start = at_;
        if (accept({word}).empty()) {
            return (this->*otherwise)();
        }
        Syntax call{Syntax::Kind::call, name};
        adopt(call, nested(again));
        return spanning(std::move(call), start);
    }

    Syntax nested(Level level) {
        if (++nesting_ > most_nesting_) {
            refuse_size(limits::nesting);
        }
        Syntax inner = (this->*level)();
        --nesting_;
        return inner;
    }

    Syntax binary(std::string_view name, Syntax left, Syntax right) {
        Syntax call{Syntax::Kind::call, std::string(name)};
        call.offset = left.offset;
        call.length = right.offset + right.length - left.offset;
        adopt(call, std::move(left));
        adopt(call, std::move(right));
        return call;
    }

    void adopt(Syntax& call, Syntax argument) {
        count_terms(1);
        call.depth = std::max(call.depth, argument.depth + 1);
        if (call.depth > most_depth_) {
            refuse_size(limits::expression_depth);
        }
        call.arguments.push_back(std::move(argument));
    }

    void count_terms(std::size_t more) {
        terms_ += more;
        if (terms_ > most_terms_) {
            refuse_size(limits::terms);
        }
    }

    Syntax spanning(Syntax part, std::size_t start) const {
        part.offset = start;
        part.length = at_ - start;
        return part;
    }

    void close(std::size_t opening) {
        if (!accept({")"}).empty()) {
            return;
        }
        if (at_ < text_.size()) {
            refuse_leftover();
        }
        at_ = opening;
        refuse("this bracket is never closed",
               "Inside {...} or [...], put quotes around an expression that has a comma.");
    }

    /// Takes the first of `operators` that stands next. A word must not run on into a name.
    std::string_view accept(Operators operators) {
        skip_blanks();
        for (const std::string_view candidate : operators) {
            if (text_.substr(at_).starts_with(candidate) &&
                !(starts_name(candidate[0]) && continues_name(peek(candidate.size())))) {
                at_ += candidate.size();
                return candidate;
            }
        }
        return {};
    }

    char peek(std::size_t ahead = 0) const {
        return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
    }
    char peek_past_blanks() const {
        const std::string_view rest = trim(text_.substr(at_));
        return rest.empty() ? '\0' : rest.front();
    }
    void skip_blanks() { at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

    void refuse_typeset_sign() const {
        for (const auto& [typeset, typed] : typeset_signs) {
            if (text_.substr(at_).starts_with(typeset)) {
                refuse(in_quotes(typeset) + " is a typesetter's sign",
                       std::string("Type ") + typed + " in its place.");
            }
        }
    }

    [[noreturn]] void refuse_leftover() const {
        refuse_typeset_sign();
        switch (peek()) {
        case ',': refuse("a comma cannot stand here", "Write decimals with a point, as in 0.3.");
        case '=': refuse("\"=\" is not an operator", "Compare with ==, <= or >=.");
        case '&':
        case '|':
        case '!': refuse("this sign is not an operator", R"(Write "and", "or" or "not".)");
        case ')': refuse("this bracket closes nothing");
        case '[': refuse("square brackets cannot stand here", "Name a part with a dot: S.young.");
        default:
            refuse("an operator must come here", "Write a product with *, as in beta * S * I.");
        }
    }

    [[noreturn]] void refuse_size(const SizeLimit& limit) const {
        refuse("the expression is over " + limit.describe(), limit.remedy("Split it into parts."));
    }

    [[noreturn]] void refuse(const std::string& cause, const std::string& remedy = {}) const {
        owner_.refuse({.offset = at_, .length = 1}, cause, remedy);
    }

    const Expression& owner_;
    std::string_view text_;
    std::size_t at_ = 0;
    std::size_t nesting_ = 0;
    std::size_t terms_ = 0;
    std::size_t most_terms_ = limits::terms.value();
    // These two bound the recursion of the parser, and of whatever walks its tree.
    std::size_t most_nesting_ = limits::nesting.value();
    std::size_t most_depth_ = limits::expression_depth.value();
};

} // namespace

Expression::Expression(std::string text, Location where, std::string hint)
    : text_(std::move(text)), where_(std::move(where)), hint_(std::move(hint)),
      root_(Parser(*this, text_).parse()) {}

void Expression::refuse(const Syntax& part, const std::string& cause,
                        const std::string& remedy) const {
    const Location place = where_.part(text_, part.offset, part.length);
    // If the error cannot point into the scenario's text, as for a default, it quotes the
    // expression.
    const bool shown = place.column != where_.column || place.length != where_.length ||
                       part.length == text_.size();
    throw InputError(place, shown ? cause : cause + ", in " + in_quotes(text_),
                     remedy.empty() || hint_.empty() ? remedy + hint_ : remedy + '\n' + hint_);
}

bool is_plain_name(std::string_view name) {
    return !name.empty() && starts_name(name.front()) && name.back() != '.' &&
           std::ranges::all_of(name, continues_name) && name != "and" && name != "or" &&
           name != "not";
}

} // namespace cordon

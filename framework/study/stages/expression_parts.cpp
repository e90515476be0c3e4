#include "study/stages/expression_parts.hpp"

#include <algorithm>

namespace cordon {
namespace {

void gather_names(const Syntax& part, const PartTest& is_kept, std::vector<const Syntax*>& names) {
    if (is_kept && is_kept(part)) {
        return;
    }
    if (part.kind == Syntax::Kind::name) {
        names.push_back(&part);
    }
    for (const Syntax& argument : part.arguments) {
        gather_names(argument, is_kept, names);
    }
}

} // namespace

const Syntax* find_part(const Syntax& part, const PartTest& test) {
    if (test(part)) {
        return &part;
    }
    for (const Syntax& argument : part.arguments) {
        if (const Syntax* const found = find_part(argument, test)) {
            return found;
        }
    }
    return nullptr;
}

std::string
with_names_replaced(const Expression& expression,
                    const std::function<std::optional<std::string>(const std::string&)>& new_name,
                    const PartTest& is_kept) {
    std::vector<const Syntax*> names;
    gather_names(expression.root(), is_kept, names);
    // From the end, so that the places of the others stay. `a < x < b` holds its x twice.
    std::ranges::sort(names, std::greater(), &Syntax::offset);
    names.erase(std::ranges::unique(names, {}, &Syntax::offset).begin(), names.end());
    std::string text = expression.text();
    for (const Syntax* part : names) {
        if (const std::optional<std::string> own = new_name(part->name)) {
            // The part's place may include brackets around it.
            std::size_t at = text.find(part->name, part->offset);
            const bool is_quoted = at > 0 && text[at - 1] == '`';
            at -= is_quoted ? 1 : 0;
            text.replace(at, part->name.size() + (is_quoted ? 2 : 0),
                         is_plain_name(*own) ? *own : '`' + *own + '`');
        }
    }
    return text;
}

} // namespace cordon

// A fit's expressions, rewritten for one label of the data.
#pragma once

#include "engine/groups.hpp"
#include "expression/syntax.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cordon {

/// As a source's `where` compares them.
bool is_same_label(std::string_view one, std::string_view other);

class GroupSignals {
public:
    /// `names` are those that a signal may use. The shapes must outlive it.
    GroupSignals(std::vector<std::string> names, const RowShapes& shapes)
        : names_(std::move(names)), shapes_(shapes), dimensions_(shapes) {}

    /// The expression's text, with each name that the model has by group made that of `label`,
    /// which stands in the data's `column`. Throws InputError.
    std::string in_group(const Expression& expression, const std::string& column,
                         const std::string& label) const;

private:
    struct Label {
        std::size_t dimension;
        std::string path; ///< What follows an array's name.
    };

    std::optional<Label> find_label(const Expression& expression, const std::string& column,
                                    const std::string& label) const;
    std::optional<std::string> cell_of(const std::string& name, const Label& label) const;
    std::optional<std::string> row_of(const std::string& name, const std::string& label) const;

    std::vector<std::string> names_;
    const RowShapes& shapes_;
    Dimensions dimensions_;
};

} // namespace cordon

// Tables with a column of labels for each dimension that they span.
#pragma once

#include "models/compartments/dimensions.hpp"
#include "models/compartments/table_source.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cordon::compartments {

/// Which label of one dimension each row of a table has.
struct RowLabels {
    std::vector<std::optional<std::size_t>> labels; ///< Nothing for a total, which is left out.
    bool merges_bands = false; ///< Whether several of the column's ages lie in one label.
};

/// Refuses a label that the dimension lacks.
RowLabels read_row_labels(const TableSource& source, const Column& column,
                          const Dimension& dimension);

/// The columns of a table that hold labels.
class LongTable {
public:
    /// A column is that of a dimension among `allowed` by its header, or else by its labels.
    /// `values` is the header of the numbers. If there is no such column, the labels of one more
    /// dimension may stand across the top.
    LongTable(const Setup& setup, const Value& setting, const Dimensions& dimensions, Axes allowed,
              const std::string& values);

    /// One number of the table.
    struct Item {
        std::size_t cell; ///< In an array of the table's shape.
        const Column* column;
        std::size_t row;
    };

    const LabelledTable& table() const { return table_; }
    TableSource source() const { return {setup_, setting_, table_}; }
    Axes shape() const { return down_ | across_; }
    /// Null if the dimension has none.
    const Column* column_of(std::size_t dimension) const { return columns_[dimension]; }
    /// Refuses a cell that has none, and finer ages unless `may_merge`.
    std::vector<Item> items(bool may_merge) const;

private:
    void find_by_labels(const Column& column, Axes allowed);
    void find_across(Axes allowed);

    Setup setup_;
    Value setting_;
    const Dimensions& dimensions_;
    LabelledTable table_;
    std::string header_;
    std::vector<const Column*> columns_; ///< For each dimension.
    Axes down_ = 0;
    Axes across_ = 0;
    std::vector<const Column*> values_; ///< One, or one for each label across the top.
};

struct TableValues {
    Axes shape;
    std::vector<double> values;
};

/// The values called `name` in the table that `setting` names.
TableValues read_table_values(const Setup& setup, const Value& setting, const std::string& name,
                              const Dimensions& dimensions);

} // namespace cordon::compartments

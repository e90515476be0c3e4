// The rows of a study: its cases times its sweep.
#pragma once

#include "scenario/load.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon {

struct Case {
    std::string name;
    std::vector<Assignment> assignments;
};

/// Reads a list of `{name: ..., PATH: VALUE}`.
std::vector<Case> read_cases(const Node& list);

/// Values as a column of numbers or of dates if all of them are, and otherwise as text.
Column column_of(const std::string& name, std::span<const Node> values);

/// One key of a sweep. A range is computed on demand, so that its length costs no memory.
class Axis {
public:
    explicit Axis(const Node& entry);

    const std::string& path() const { return path_; }
    const Location& where() const { return where_; }
    std::size_t size() const { return size_; }
    /// Number or date if all its values are; otherwise text.
    ColumnType type() const { return type_; }
    bool is_range() const { return listed_.empty(); }

    Assignment assignment(std::size_t index) const;
    /// For numbers and dates.
    double number(std::size_t index) const;

private:
    void read_range(const Node& range);

    std::string path_;
    Location where_;
    Location values_where_;
    std::size_t size_ = 0;
    ColumnType type_ = ColumnType::number;
    std::vector<Node> listed_;
    std::vector<double> numbers_;
    // A range's value is (first_ + index * stride_) / scale_, or its exponential.
    double first_ = 0;
    double stride_ = 0;
    double scale_ = 1;
    double from_ = 0;
    double last_ = 0;
    bool logarithmic_ = false;
};

/// Rows run through the cases slowest, and through the last axis fastest.
class Grid {
public:
    /// `scenario` gives the labels of the cases that leave a path alone.
    Grid(const Node& scenario, std::vector<Case> cases, std::span<const Axis> axes);

    /// Empty if the scenario has none; then every row is of case 0.
    const std::vector<Case>& cases() const { return cases_; }
    const std::vector<Axis>& axes() const { return axes_; }
    std::size_t rows() const { return rows_; }

    std::size_t case_of(std::size_t row) const { return row / rows_per_case_; }
    std::size_t index_of(std::size_t row, std::size_t axis) const {
        return row / strides_[axis] % axes_[axis].size();
    }
    /// The rows between one value of an axis and the next.
    std::size_t stride(std::size_t axis) const { return strides_[axis]; }
    std::size_t rows_per_case() const { return rows_per_case_; }

    /// What a row sets: its case's paths, and then the sweep's.
    std::vector<Assignment> changes(std::size_t row) const;

    /// What varies in these rows: `case`, the paths that cases set, then the swept paths. A case
    /// that leaves a path alone shows the scenario's value, if it has one.
    Table labels(std::size_t first_row, std::size_t count) const;

private:
    std::vector<Case> cases_;
    std::vector<Axis> axes_;
    std::vector<std::size_t> strides_;
    std::size_t rows_per_case_ = 1;
    std::size_t rows_ = 1;
    Table case_labels_;
};

} // namespace cordon

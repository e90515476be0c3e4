#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/grid.hpp"
#include "scenario/keys.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

/// The grid refuses what is over the limit in force.
constexpr auto most_values = static_cast<std::int64_t>(limits::rows.highest);

/// A power of ten that makes both numbers whole, or 1. With it, 0.1 + 2 * 0.1 comes out as 0.3.
double decimal_scale(double a, double b) {
    double scale = 1;
    for (int digits = 0; digits <= 12; ++digits, scale *= 10) {
        if (std::round(a * scale) / scale == a && std::round(b * scale) / scale == b) {
            return scale;
        }
    }
    return 1;
}

double scaled(double value, double scale) { return scale > 1 ? std::round(value * scale) : value; }

} // namespace

Axis::Axis(const Node& entry)
    : path_(entry.key), where_(entry.key_where), values_where_(entry.where) {
    if (entry.is_map()) {
        read_range(entry);
        return;
    }
    listed_.assign(entry.as_list().begin(), entry.as_list().end());
    size_ = listed_.size();
    if (listed_.empty()) {
        entry.refuse(in_quotes(path_) + " has no values to sweep",
                     "Write a list, as [35, 45, 55], or {from: 0, to: 60, count: 61}.");
    }
    const Column column = column_of(path_, listed_);
    const bool whole = std::ranges::none_of(listed_, &Node::is_empty);
    type_ = whole ? column.type : ColumnType::text;
    numbers_ = column.numbers;
}

void Axis::read_range(const Node& range) {
    const Fields fields(range, keys::range);
    const Node& from = fields.need("from");
    const Node& to = fields.need("to");
    const Node* const count = fields.find("count");
    const Node* const step = fields.find("step");
    if ((count == nullptr) == (step == nullptr)) {
        range.refuse(R"(a range needs either "count" or "step")",
                     "For example: {from: 0, to: 60, count: 61}");
    }
    const bool dates = parse_iso_date(from.text).has_value();
    type_ = dates ? ColumnType::date : ColumnType::number;
    from_ = dates ? from.as_date() : from.as_number();
    last_ = dates ? to.as_date() : to.as_number();
    logarithmic_ = fields.is_log_scale();
    if (logarithmic_ && (dates || step != nullptr || from_ <= 0 || last_ <= 0)) {
        fields.need("scale").refuse("a log scale needs a count, and two ends above 0",
                                    "For example: {from: 1e-6, to: 1e-2, count: 5, scale: log}");
    }
    if (count != nullptr) {
        size_ = static_cast<std::size_t>(count->as_integer(from_ == last_ ? 1 : 2, most_values));
        const auto gaps = static_cast<double>(std::max<std::size_t>(size_ - 1, 1));
        const double low = logarithmic_ ? std::log10(from_) : from_;
        const double high = logarithmic_ ? std::log10(last_) : last_;
        const double tens = decimal_scale(low, high);
        first_ = scaled(low, tens) * gaps;
        stride_ = scaled(high, tens) - scaled(low, tens);
        scale_ = tens * gaps;
    } else {
        const double length = step->as_number();
        const double gaps = std::floor((last_ - from_) / length + 1e-9);
        if (!(gaps >= 0 && gaps < static_cast<double>(most_values))) {
            step->refuse(
                fmt::format("steps of {} never lead from {} to {}", step->text, from.text, to.text),
                "Check the step's size and sign.");
        }
        size_ = static_cast<std::size_t>(gaps) + 1;
        scale_ = decimal_scale(from_, length);
        first_ = scaled(from_, scale_);
        stride_ = scaled(length, scale_);
        const double reached = (first_ + gaps * stride_) / scale_;
        last_ = std::abs(reached - last_) < 1e-9 * std::abs(length) ? last_ : reached;
    }
    if (!std::isfinite(first_ + static_cast<double>(size_ - 1) * stride_)) {
        range.refuse("this range is too wide to be divided", "Bring its ends nearer to 0.");
    }
    if (dates && stride_ / scale_ != std::floor(stride_ / scale_)) {
        range.refuse("these dates do not lie whole days apart", "Give a step in whole days.");
    }
}

Assignment Axis::assignment(std::size_t index) const {
    if (!is_range()) {
        return {path_, listed_[index], where_};
    }
    const double value = number(index);
    return {path_,
            Node::scalar(type_ == ColumnType::date ? format_date(value) : to_text(value),
                         values_where_),
            where_};
}

double Axis::number(std::size_t index) const {
    if (!is_range()) {
        return numbers_[index];
    }
    if (index == 0 || index + 1 == size_) {
        return index == 0 ? from_ : last_;
    }
    const double value = (first_ + static_cast<double>(index) * stride_) / scale_;
    return logarithmic_ ? std::pow(10.0, value) : value;
}

} // namespace cordon

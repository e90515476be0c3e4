// The distribution of one uncertain value, as a scenario writes it.
#pragma once

#include "core/notes.hpp"
#include "document/node.hpp"
#include "engine/outcomes.hpp"
#include "scenario/written_law.hpp"
#include "search/law.hpp"

#include <optional>

namespace cordon {

/// A number, or a date for a day, refused if it is outside the input's range.
double read_input(const Input& input, const Node& value, const Calendar& calendar);

class Distribution {
public:
    /// Reads an entry of `draw`, such as `model.r0: {uniform: [2, 3]}`. Throws InputError.
    Distribution(const Node& entry, const Calendar& calendar);

    /// Cuts off a tail that leaves the input's range, and says so in `notes`. Refuses a bounded law
    /// that leaves it, and any law that is mostly outside.
    void confine(const Input& target, const Calendar& calendar, Notes& notes);

    const std::string& path() const { return path_; }
    /// For an item of a path with `*`.
    void set_path(std::string path) { path_ = std::move(path); }
    const Location& where() const { return where_; }

    /// The value that a share `level` of draws lie below.
    double at(double level) const;

    /// The values of a `choice`, and the chance of each. With none, it is `law`.
    const std::vector<double>& choices() const { return choices_; }
    std::vector<double> chances() const;
    const search::Law& law() const { return law_; }

    /// The law, if any of its numbers is an expression. `confine` then checks nothing, and only the
    /// `at` below gives values.
    const std::optional<WrittenLaw>& following() const { return following_; }
    struct Drawn {
        double value = missing;
        double outside = 0;  ///< The share of the law that was cut off, as outside the range.
        std::string fault{}; ///< Why there is no value.
    };
    /// A draw of the law that has these numbers.
    Drawn at(double level, std::span<const double> numbers) const;
    /// A value to build the model with if the scenario has none. NaN if none is known.
    double typical() const { return following_ ? typical_ : at(0.5); }
    void set_typical(double value) { typical_ = value; }

private:
    void read_choice(const Node& given, const Calendar& calendar);

    std::string path_;
    Location where_;
    Node given_;
    std::vector<Node> dates_;
    search::Law law_;
    std::optional<WrittenLaw> following_;
    double typical_ = missing;
    std::vector<double> choices_;
    std::vector<double> cumulative_; ///< The weights of the choices, summed.
    Range range_ = any_number;
    double below_ = 0; ///< The law's shares below the two ends of the range.
    double up_to_ = 1;
};

} // namespace cordon

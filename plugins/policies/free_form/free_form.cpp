#include "common/days.hpp"

#include <cordon/sdk/policy.hpp>

#include <string>

using namespace cordon;

class FreeForm {
public:
    static constexpr auto about =
        About{"free_form", "A level for each of many equal pieces of time, for a search to shape."};
    static constexpr double most_pieces = 10'000;
    static constexpr std::array settings{
        Setting{"pieces", Type::integer, optional,
                "How many levels there are; by default as many as are listed",
                Range{1, most_pieces}},
        Setting{"levels", Type::any, 0, "One level for all pieces, or a list with one for each"},
        Setting{"ramp", Type::boolean, false,
                "Move in straight lines, from the first level on the first day to the last on the "
                "last"}};

    CORDON_PARAMETERS((from, 0, calendar_day, "Start of the first piece", "day"),
                      (to, "horizon", calendar_day, "End of the last piece", "day"));
    CORDON_MEMORY((passed, "Ends of pieces passed so far"), (origin, "The time of the last one"),
                  (value, "The level then, or idle"), (slope, "Its change per day since"));

    FreeForm(const Setup& setup, Layout& layout)
        : first_row_(layout.parameters.size()), count_(count_levels(setup)),
          ramp_(setup["ramp"].boolean() && count_ > 1), spans_(ramp_ ? count_ - 1 : count_) {
        const Value levels = setup["levels"];
        const std::vector<Value> listed = levels.is_list() ? levels.items() : std::vector<Value>{};
        const double shared = listed.empty() ? levels.number() : 0;
        for (std::size_t k = 0; k < count_; ++k) {
            const std::string index = std::to_string(k);
            layout.add_parameter("levels." + index, listed.empty() ? shared : listed[k].number(),
                                 any_level, "Level of piece " + index);
            layout.parameters.back().expression =
                "from + (to - from) * " + index + " / " + std::to_string(spans_);
        }
        layout.continuous = ramp_;
    }

    void start(auto p, auto m) const {
        if (p.to < p.from) {
            throw Refusal("to", R"("to" comes before "from")",
                          R"("to" is the day on which the last piece ends, and not a length.)");
        }
        m.value = idle;
    }

    double update(auto p, auto s, auto m) const {
        auto next = static_cast<std::size_t>(m.passed);
        while (next <= spans_ && has_come(day_of(p, next), s.t)) {
            ++next;
        }
        m.passed = static_cast<double>(next);
        if (next == 0 || next > spans_) {
            m.value = idle;
            m.slope = 0;
            return next == 0 ? p.from : never;
        }
        const double end = day_of(p, next);
        m.origin = day_of(p, next - 1);
        m.value = p[first_row_ + next - 1];
        m.slope = ramp_ ? (p[first_row_ + next] - m.value) / (end - m.origin) : 0;
        return end;
    }

    double control(auto /*p*/, auto s, auto m) const {
        return m.value + m.slope * (s.t - m.origin);
    }

private:
    static std::size_t count_levels(const Setup& setup) {
        const Value levels = setup["levels"];
        const Value pieces = setup["pieces"];
        if (levels.is_map()) {
            levels.refuse(R"("levels" must be one number or a list)",
                          R"(To give them by label, add "each" with the name of the dimension.)");
        }
        if (!levels.is_list()) {
            if (!pieces.given()) {
                throw Refusal("", R"(free_form needs "pieces", or a list of "levels")",
                              "For example: {plugin: free_form, to: 100, pieces: 50}");
            }
            return static_cast<std::size_t>(pieces.number());
        }
        const std::size_t count = levels.items().size();
        if (count == 0 || static_cast<double>(count) > most_pieces) {
            levels.refuse(R"("levels" must list from 1 to )" + to_text(most_pieces) + " levels");
        }
        if (pieces.given() && pieces.number() != static_cast<double>(count)) {
            levels.refuse("there are " + to_text(pieces.number()) +
                              R"( pieces, but "levels" lists )" + std::to_string(count),
                          "List a level for each piece, or write one number without brackets.");
        }
        return count;
    }

    /// The day on which so many spans have ended.
    double day_of(const Parameters& p, std::size_t spans) const {
        return spans == spans_ ? p.to
                               : p.from + (p.to - p.from) * static_cast<double>(spans) /
                                              static_cast<double>(spans_);
    }

    std::size_t first_row_; ///< Of the levels, among the parameters.
    std::size_t count_;
    bool ramp_;
    std::size_t spans_; ///< Of time: one for each level, or for a ramp one between each two.
};

CORDON_PLUGIN(FreeForm)

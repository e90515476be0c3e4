#include <cordon/sdk/objective.hpp>

using namespace cordon;

class Formula {
public:
    static constexpr auto about =
        About{"formula", "The least, or the greatest, value of your own expression."};
    static constexpr std::array settings{
        Setting{"minimize", Type::expression, optional, "An expression of metrics"},
        Setting{"maximize", Type::expression, optional,
                "In its place: one in which more is better. The objective is then its negative"}};

    Formula(const Setup& setup, Layout& layout) : sign_(setup["maximize"].given() ? -1 : 1) {
        if (setup["minimize"].given() == setup["maximize"].given()) {
            throw Refusal("", R"(either "minimize" or "maximize" is needed, and not both)",
                          "For example: {plugin: formula, minimize: final(D)}");
        }
        const char* const goal = sign_ < 0 ? "maximize" : "minimize";
        layout.signals.push_back({.name = goal, .expression = setup[goal].text()});
    }

    double loss(auto /*p*/, auto s) const { return sign_ * s[0]; }

private:
    double sign_;
};

CORDON_PLUGIN(Formula)

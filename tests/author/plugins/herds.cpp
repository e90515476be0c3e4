// Growth by farm and age, with a cull whenever the whole stock passes a limit.
#include <cordon/sdk/arrays.hpp>
#include <cordon/sdk/model.hpp>

using namespace cordon;

struct Herds {
    static constexpr About about{"herds", "Herds that grow, and are culled."};
    static constexpr std::array settings{
        Setting{"stock", Type::any, 1, "Animals on day 0, by farm and then by age"}};
    CORDON_PARAMETERS((growth, 0.1, non_negative, "Rate of growth", "per day"),
                      (limit, 100, positive, "The stock at which half is culled"));
    CORDON_STATES((culled, "Culled"), (culls, "Culls"));

    Dimension farm, age;
    Array stock, animals;

    Herds(const Setup& setup, Layout& layout) {
        Arrays add(layout);
        farm = add.dimension("farm", {"hill", "dale"});
        age = add.dimension("age", {"calf", "heifer", "cow"});
        stock = add.parameter(setup["stock"], non_negative, {age, farm});
        animals = add.state({"animals", "Animals"}, {age, farm});
    }

    void for_cells(auto visit) const {
        for (const Label a : age) {
            for (const Label f : farm) {
                visit(animals(a, f), stock(f, a));
            }
        }
    }

    void start(auto p, auto y) const {
        for_cells([&](std::size_t row, std::size_t given) { y[row] = p[given]; });
    }

    void derivatives(auto p, auto y, auto /*u*/, auto dy) const {
        dy[culled] = dy[culls] = 0;
        for_cells([&](std::size_t row, std::size_t /*given*/) { dy[row] = p.growth * y[row]; });
    }

    void events(auto p, auto y, auto /*u*/, auto event) const {
        double total = 0;
        for_cells([&](std::size_t row, std::size_t /*given*/) { total += y[row]; });
        if (event.when("cull", total - p.limit)) {
            for_cells([&](std::size_t row, std::size_t /*given*/) {
                event.move(row, outside_model, y[row] / 2);
                event.count(culled);
            });
            event.set(culls, y[culls] + 1);
        }
    }
};

CORDON_PLUGIN(Herds)

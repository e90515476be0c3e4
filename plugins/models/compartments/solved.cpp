#include "models/compartments/solved.hpp"

#include "models/compartments/spectral_radius.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace cordon::compartments {
namespace {

/// Up to this size, forming a matrix takes no more products than iterating would.
constexpr std::size_t most_formed = 64;

/// Cuts off what is below zero by an error of the solver, which looks a little past the moment at
/// which a compartment empties. False if an entry is negative beyond that, or undefined.
bool make_non_negative(std::span<double> entries, bool changes) {
    double largest = 1;
    for (const double entry : entries) {
        largest = std::max(largest, entry);
    }
    const double least = changes ? -1e-6 * largest : 0;
    for (double& entry : entries) {
        if (!(entry >= least && entry < infinity)) {
            return false;
        }
        entry = std::max(entry, 0.0);
    }
    return true;
}

} // namespace

std::vector<std::size_t> Solver::prepare(std::span<const Term> roots, std::span<const Solved> all,
                                         const Terms& terms) {
    std::set<std::size_t> rows;
    std::set<Term> seen;
    for (std::vector<Term> open(roots.begin(), roots.end()); !open.empty();) {
        const Term term = open.back();
        open.pop_back();
        const Terms::Node& node = terms[term];
        if (node.traits.reads_solved && seen.insert(term).second) {
            open.insert(open.end(), node.operands.begin(), node.operands.end());
            if (node.is_input(solved_bank)) {
                rows.insert(node.row);
            }
        }
    }
    std::vector<std::size_t> needed;
    for (std::size_t index = 0; index < all.size(); ++index) {
        if (!rows.contains(all[index].row)) {
            continue;
        }
        needed.push_back(index);
        if (compiled_.contains(index)) {
            continue;
        }
        Compiled& own = compiled_.emplace(index, Compiled{all[index], 0}).first->second;
        if (const auto* const radius = std::get_if<Radius>(&own.solved.problem)) {
            own.routine = program_.compile({&radius->image, 1});
            own.order = dimensions_.blocks(radius->shape, radius->along);
        } else {
            const auto& allotment = std::get<Allotment>(own.solved.problem);
            own.routine = program_.compile(allotment.inputs);
            own.allotter.emplace(allotment, dimensions_);
        }
    }
    return needed;
}

void Solver::solve(std::size_t index, const Banks& banks, std::size_t lanes, double* solved) {
    Compiled& own = compiled_.at(index);
    double* const result = solved + own.solved.row * lanes;
    if (own.allotter) {
        out_.resize(Allotment::input_count *
                    dimensions_.cells(std::get<Allotment>(own.solved.problem).shape) * lanes);
        program_.run(own.routine, lanes, banks.data(), out_.data());
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            own.allotter->share({&out_[lane], lanes}, {result + lane, lanes});
        }
        return;
    }
    const auto& radius = std::get<Radius>(own.solved.problem);
    const Work work{own,
                    radius,
                    banks,
                    lanes,
                    solved + radius.vector_row * lanes,
                    result,
                    dimensions_.cells(radius.along)};
    out_.resize(own.order.size() * lanes);
    work.size <= most_formed ? radius_from_entries(work) : radius_by_iteration(work);
    if (!radius.changes && std::any_of(result, result + out_.size() / work.size,
                                       [](double x) { return std::isnan(x); })) {
        throw Refusal(own.solved.path,
                      "the matrix in spectral_radius has a negative or undefined entry",
                      "Look for a negative parameter, or a division by zero.");
    }
}

/// The images of the unit vectors are the columns.
void Solver::radius_from_entries(const Work& work) {
    const std::size_t size = work.size;
    const std::size_t matrices = out_.size() / size;
    entries_.resize(matrices * size * size);
    std::fill_n(work.vector, out_.size(), 0);
    for (std::size_t column = 0; column < size; ++column) {
        for (std::size_t matrix = 0; matrix < matrices; ++matrix) {
            work.vector[work.place(matrix, column)] = 1;
        }
        program_.run(work.compiled.routine, work.lanes, work.banks.data(), out_.data());
        for (std::size_t matrix = 0; matrix < matrices; ++matrix) {
            work.vector[work.place(matrix, column)] = 0;
            for (std::size_t row = 0; row < size; ++row) {
                entries_[(matrix * size + row) * size + column] = out_[work.place(matrix, row)];
            }
        }
    }
    Compiled& last = work.compiled;
    for (std::size_t matrix = 0; matrix < matrices; ++matrix) {
        const std::span<double> own =
            std::span(entries_).subspan(matrix * size * size, size * size);
        const bool is_sound = make_non_negative(own, work.radius.changes);
        if (is_sound && !std::ranges::equal(own, last.matrix)) {
            last.matrix.assign(own.begin(), own.end());
            const auto quick =
                work.radius.changes ? radius_by_power_method(own, size) : std::nullopt;
            last.answer = quick ? *quick : spectral_radius(last.matrix, size);
        }
        work.result[matrix] = is_sound ? last.answer : missing;
    }
}

/// All matrices take their turns together, since one run of the routine serves them all.
void Solver::radius_by_iteration(const Work& work) {
    std::vector<Arnoldi> searches(out_.size() / work.size, Arnoldi(work.size));
    entries_.resize(work.size);
    for (bool is_first = true; !std::ranges::all_of(searches, &Arnoldi::is_done);
         is_first = false) {
        for (std::size_t matrix = 0; matrix < searches.size(); ++matrix) {
            const std::span<const double> vector = searches[matrix].vector();
            for (std::size_t index = 0; index < work.size; ++index) {
                work.vector[work.place(matrix, index)] = vector[index];
            }
        }
        program_.run(work.compiled.routine, work.lanes, work.banks.data(), out_.data());
        for (std::size_t matrix = 0; matrix < searches.size(); ++matrix) {
            for (std::size_t index = 0; index < work.size; ++index) {
                entries_[index] = out_[work.place(matrix, index)];
            }
            // The first vector is level, so its image shows the sums of the rows.
            if (is_first && !make_non_negative(entries_, work.radius.changes)) {
                entries_.front() = missing;
            }
            searches[matrix].advance(entries_);
        }
    }
    std::ranges::transform(searches, work.result, &Arnoldi::radius);
}

} // namespace cordon::compartments

// The host's side of `cordon_program`.
#pragma once

#include "core/limits.hpp"
#include "expression/graph.hpp"
#include "expression/routine.hpp"
#include "expression/syntax.hpp"
#include "plugin/services.hpp"

#include <cordon/abi/program.h>

#include <map>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

class ProgramService {
public:
    explicit ProgramService(Services& services);
    ProgramService(const ProgramService&) = delete;
    ProgramService& operator=(const ProgramService&) = delete;

    const cordon_program* get() const { return &functions_; }

private:
    /// The C function that calls `Method`, and gives `Failed` for an exception.
    template <auto Method, std::int32_t Failed, class... Arguments>
    static std::int32_t entry(void* self, Arguments... arguments) noexcept {
        auto& service = *static_cast<ProgramService*>(self);
        return service.services_.guarded(Failed, [&] { return (service.*Method)(arguments...); });
    }

    Term input(std::uint32_t bank, std::uint32_t row) { return array_input(bank, row, 0); }
    Term constant(double value) { return graph_.constant(value); }
    Term combine(std::int32_t operation, Term left, Term right);
    Term parse(const char* text, const char* path, const cordon_scope* given);
    std::int32_t compile(const Term* terms, std::size_t count);
    cordon_status run(std::int32_t routine, std::size_t lanes, const double* const* banks,
                      double* out);

    std::int32_t dimension(std::size_t label_count);
    std::int32_t shape(Term term) { return static_cast<std::int32_t>(graph_.shape(checked(term))); }
    Term array_input(std::uint32_t bank, std::uint32_t first_row, Axes shape);
    Term array_constant(const double* values, std::size_t count, Axes shape) {
        return graph_.constant({values, count}, shape);
    }
    Term spread(Term term, Axes shape) { return graph_.spread(checked(term), shape); }
    Term sum(Term term, Axes along) { return graph_.sum(checked(term), along); }
    Term pick(Term term, Axes along, std::size_t cell) {
        return graph_.pick(checked(term), along, cell);
    }
    Term place(Term base, Axes along, const std::size_t* cells, const Term* parts,
               std::size_t count);
    std::int32_t matrix(std::uint32_t dimension, const MatrixEntry* entries, std::size_t count);
    Term product(std::int32_t matrix, Term term) {
        return graph_.product(static_cast<std::size_t>(matrix), checked(term));
    }

    Term checked(Term term) const;
    std::optional<Term> answered(Term term) const;

    Services& services_;
    cordon_program functions_;
    Graph graph_;
    std::vector<Routine> routines_;
    /// Parsed expressions by their text, since a model asks for each once for every group.
    std::map<std::pair<std::string, std::string>, Expression> parsed_;
    std::size_t depth_ = 0;
    std::size_t most_depth_ = limits::expression_depth.value();
};

} // namespace cordon

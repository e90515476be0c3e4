// Expressions that a plugin takes from its user, compiled by the host and run across lanes.
#pragma once

#include <cordon/abi/host.h>
#include <cordon/sdk/setup.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// A value inside a Program.
using Term = cordon_node;

/// What the names in an expression mean; see `cordon_scope`. Only `name` is needed.
struct Scope {
    std::function<std::optional<Term>(const std::string& name)> name{};
    std::function<std::optional<Term>(const std::string& function,
                                      const std::vector<std::string>& arguments)>
        call{};
    std::function<Term(Term difference, bool strict)> compare{};
    std::vector<std::string> suggestions{};
    std::function<Term(const std::string& function, std::span<const Term> operands, Term result)>
        rewrite{};
};

class Program {
public:
    explicit Program(const Setup& setup)
        : host_(&setup.host()), program_(host_->new_program(host_->self)) {
        check(program_ != nullptr ? 0 : -1);
    }

    Term input(std::size_t bank, std::size_t row) const {
        return check(program_->input(program_->self, static_cast<std::uint32_t>(bank),
                                     static_cast<std::uint32_t>(row)));
    }
    Term constant(double value) const { return check(program_->constant(program_->self, value)); }
    /// `operation` is one of '+', '-', '*' and '/'.
    Term combine(Term left, char operation, Term right) const {
        return check(program_->combine(program_->self, operation, left, right));
    }

    /// Parses `text`, which is the setting at `path` or a part of it.
    Term parse(const std::string& text, const std::string& path, const Scope& scope) const {
        std::vector<const char*> names;
        names.reserve(scope.suggestions.size());
        for (const std::string& name : scope.suggestions) {
            names.push_back(name.c_str());
        }
        Context context{host_, &scope};
        const cordon_scope callbacks{sizeof(cordon_scope),
                                     0,
                                     &context,
                                     &on_name,
                                     scope.call ? &on_call : nullptr,
                                     scope.compare ? &on_compare : nullptr,
                                     names.data(),
                                     names.size(),
                                     scope.rewrite ? &on_rewrite : nullptr};
        return check(program_->parse(program_->self, text.c_str(), path.c_str(), &callbacks));
    }

    /// Compiles a routine that writes `terms`, a row each, and returns its number.
    int compile(std::span<const Term> terms) const {
        return check(program_->compile(program_->self, terms.data(), terms.size()));
    }

    /// `lanes` is a multiple of CORDON_LANE_MULTIPLE.
    void run(int routine, std::size_t lanes, const double* const* banks, double* out) const {
        check(-program_->run(program_->self, routine, lanes, banks, out));
    }

private:
    struct Context {
        const cordon_host* host;
        const Scope* scope;
    };

    static std::int32_t check(std::int32_t result) {
        if (result < 0) {
            throw detail::AlreadyLogged();
        }
        return result;
    }

    template <class Ask>
    static Term answer(void* context, Ask ask) {
        const auto& [host, scope] = *static_cast<Context*>(context);
        Term term = CORDON_NODE_ERROR;
        detail::guarded(*host, [&, &from = *scope] {
            term = std::optional<Term>(ask(from)).value_or(CORDON_NODE_UNKNOWN);
        });
        return term;
    }
    static Term on_name(void* context, const char* name) {
        return answer(context, [&](const Scope& scope) { return scope.name(name); });
    }
    static Term on_call(void* context, const char* function, const char* const* arguments,
                        std::size_t count) {
        return answer(context, [&](const Scope& scope) {
            return scope.call(function, std::vector<std::string>(arguments, arguments + count));
        });
    }
    static Term on_compare(void* context, Term difference, std::int32_t strict) {
        return answer(context,
                      [&](const Scope& scope) { return scope.compare(difference, strict != 0); });
    }
    static Term on_rewrite(void* context, const char* function, const Term* operands,
                           std::size_t count, Term result) {
        return answer(context, [&](const Scope& scope) {
            return scope.rewrite(function, {operands, count}, result);
        });
    }

    const cordon_host* host_;
    const cordon_program* program_;
};

} // namespace cordon

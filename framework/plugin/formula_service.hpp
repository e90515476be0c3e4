// The host's side of <cordon/abi/formulas.h>.
#pragma once

#include "plugin/services.hpp"

#include <cordon/abi/formulas.h>

#include <optional>

namespace cordon {

class FormulaService {
public:
    explicit FormulaService(Services& services);
    FormulaService(const FormulaService&) = delete;
    FormulaService& operator=(const FormulaService&) = delete;

    const cordon_formulas* get() const { return &functions_; }

private:
    const cordon_table* evaluate(const char* text, const char* path, const cordon_table& table,
                                 std::uint32_t& reads);

    Services& services_;
    cordon_formulas functions_;
    Table result_;
    std::optional<detail::TableView> view_;
};

} // namespace cordon

#include "plugin/formula_service.hpp"

#include "plugin/abi_reading.hpp"
#include "table/formula.hpp"

namespace cordon {

FormulaService::FormulaService(Services& services) : services_(services) {
    functions_ = {sizeof(cordon_formulas), 0, this,
                  [](void* self, const char* text, const char* path, const cordon_table* table,
                     std::uint32_t* reads) {
                      auto& service = *static_cast<FormulaService*>(self);
                      return service.services_.guarded<const cordon_table*>(
                          nullptr, [&] { return service.evaluate(text, path, *table, *reads); });
                  }};
}

const cordon_table* FormulaService::evaluate(const char* text, const char* path,
                                             const cordon_table& table, std::uint32_t& reads) {
    FormulaResult result = evaluate_formula(
        detail::text_of(text), services_.block().where(detail::text_of(path)), read_emitted(table));
    reads = (result.reads_own_row ? CORDON_READS_OWN_ROW : 0) |
            (result.reads_other_rows ? CORDON_READS_OTHER_ROWS : 0);
    result_.columns = {std::move(result.column)};
    return view_.emplace(result_).get();
}

} // namespace cordon

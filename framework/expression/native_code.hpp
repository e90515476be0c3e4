// Bytecode as AVX2 or AVX-512 machine code, for one number of lanes.
#pragma once

#include "expression/bytecode.hpp"
#include "expression/routine.hpp"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace cordon {

/// A pass keeps its values in registers, where the interpreter writes each to memory and dispatches
/// on each operation. The digits are the same. Its pages are never writable and executable at once.
class NativeCode {
public:
    /// Null for `portable`, in a build without Xbyak, for very large code, and on a system that
    /// forbids new code. The result points into `code`, which must outlive it.
    static std::unique_ptr<const NativeCode> write(const Bytecode& code, std::size_t lanes,
                                                   std::uint32_t instruction_set);

    /// Null unless that pass is a loop, or one of single values.
    NativePass pass(std::size_t index) const { return passes_[index]; }
    /// The numbers in the scratch, which also holds the values for which no register is left.
    std::size_t scratch_size() const { return scratch_size_; }

private:
    std::shared_ptr<const void> pages_;
    std::vector<NativePass> passes_;
    std::size_t scratch_size_ = 0;
};

} // namespace cordon

// How machine code finds its values: the general registers, the loops, and loads and stores.
#pragma once

#include "expression/native_steps.hpp"

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

namespace cordon {

/// Writes a pass as a `NativePass`, apart from its arithmetic. Vectors lie across the lanes, or
/// with one lane across the cells. The cells that are then left over are taken one at a time.
class NativeMemory {
public:
    static constexpr std::size_t most_side_by_side = 4;
    using Body = std::function<void(std::span<const NativeStep>)>;

    NativeMemory(Xbyak::CodeGenerator& out, const Bytecode& code, std::size_t lanes, bool is_avx512)
        : out_(out), code_(code), lanes_(lanes), is_avx512_(is_avx512) {}

    /// Saves registers, and fetches the banks that `steps` read.
    void enter(std::span<const NativeStep> steps);
    /// Writes the loops over the cells and the lanes, around what `body` writes for some steps.
    void loop(const std::vector<NativeStep>& steps, std::size_t cells, const Body& body);
    void leave();

    bool is_avx512() const { return is_avx512_; }
    /// A register of the width that the loop now has.
    Xbyak::Xmm vector(int number) const { return is_narrow_ ? Xbyak::Xmm(number) : whole(number); }
    Xbyak::Xmm whole(int number) const {
        return {is_avx512_ ? Xbyak::Operand::ZMM : Xbyak::Operand::YMM, number};
    }
    /// Two registers that any instruction may overwrite. Those below them are free for values.
    Xbyak::Xmm temporary(int which) const { return vector((is_avx512_ ? 30 : 14) + which); }

    /// Whether a whole vector lies there.
    bool is_adjacent(const NativePlace& place) const { return spacing(place) == Spacing::adjacent; }
    /// Such a place, for the very next instruction.
    Xbyak::Address operand(const NativePlace& place) { return Xbyak::util::ptr[address(place)]; }
    void load(const Xbyak::Xmm& target, const NativePlace& place);
    void store(const NativePlace& place, const Xbyak::Xmm& source);
    /// A vector at the end of the scratch.
    Xbyak::Address spill_slot(std::size_t slot);
    std::size_t scratch_size() const;

private:
    /// How the values of a vector lie in memory.
    enum class Spacing : std::uint8_t { adjacent, repeated, scattered };

    std::size_t width() const { return is_avx512_ ? 8 : 4; }
    Spacing spacing(const NativePlace& place) const;
    Xbyak::RegExp start(const NativePlace& place);
    /// Of the vector's first value.
    Xbyak::RegExp address(const NativePlace& place);
    void gather(const Xbyak::Xmm& target, const NativePlace& place);
    void across_lanes(const std::vector<NativeStep>& steps, std::size_t cells, const Body& body);
    void across_cells(std::size_t first, std::size_t end, const std::function<void()>& body);

    Xbyak::CodeGenerator& out_;
    const Bytecode& code_;
    std::size_t lanes_;
    bool is_avx512_;
    bool is_narrow_ = false; ///< Whether the loop takes one value at a time.
    std::array<Xbyak::Reg64, Bytecode::output_bank + 1> banks_;
    std::size_t banks_used_ = 0;
    std::size_t spill_slots_ = 0;
};

} // namespace cordon

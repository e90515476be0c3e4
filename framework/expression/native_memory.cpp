#if defined(CORDON_NATIVE_CODE)
#include "expression/native_memory.hpp"

#include <algorithm>
#include <set>

namespace cordon {
namespace {

namespace x64 = Xbyak::util;

// The System V convention passes the banks in rdi, the scratch in rsi and the output in rdx.
constexpr Xbyak::Reg64 bank_list = x64::rdi;
constexpr Xbyak::Reg64 cell_index = x64::rdi; ///< Once the banks have been fetched.
constexpr Xbyak::Reg64 cell_bytes = x64::rcx; ///< From an array's start to this cell and lane.
constexpr Xbyak::Reg64 lane_bytes = x64::r8;  ///< From a row's start to this lane.
constexpr Xbyak::Reg64 listed_bytes = x64::rax;
constexpr Xbyak::Reg64 constant_array = x64::r11;
/// A function must restore all but the first two.
constexpr std::array<Xbyak::Reg64, CORDON_MAX_BANKS> bank_registers{
    x64::r9, x64::r10, x64::rbx, x64::rbp, x64::r12, x64::r13, x64::r14, x64::r15};
constexpr std::size_t unsaved_registers = 2;

std::uint32_t bytes_in(std::size_t numbers) {
    return static_cast<std::uint32_t>(numbers * sizeof(double));
}

} // namespace

void NativeMemory::enter(std::span<const NativeStep> steps) {
    std::set<std::uint32_t> read;
    for (const NativeStep& step : steps) {
        if (step.kind == NativeStep::Kind::load && step.place.bank < CORDON_MAX_BANKS) {
            read.insert(step.place.bank);
        }
    }
    banks_used_ = 0;
    for (const std::uint32_t bank : read) {
        banks_[bank] = bank_registers[banks_used_];
        if (banks_used_++ >= unsaved_registers) {
            out_.push(banks_[bank]);
        }
        out_.mov(banks_[bank], x64::ptr[bank_list + bank * sizeof(double*)]);
    }
    banks_[Bytecode::scratch_bank] = x64::rsi;
    banks_[Bytecode::output_bank] = x64::rdx;
}

void NativeMemory::leave() {
    for (; banks_used_ > unsaved_registers; --banks_used_) {
        out_.pop(bank_registers[banks_used_ - 1]);
    }
    out_.vzeroupper();
    out_.ret();
}

void NativeMemory::loop(const std::vector<NativeStep>& steps, std::size_t cells, const Body& body) {
    out_.xor_(cell_index, cell_index);
    out_.xor_(cell_bytes, cell_bytes);
    if (lanes_ > 1) {
        return across_lanes(steps, cells, body);
    }
    const bool scatters = std::ranges::any_of(steps, [&](const NativeStep& step) {
        return step.kind == NativeStep::Kind::store && spacing(step.place) != Spacing::adjacent;
    });
    const std::size_t in_vectors = scatters ? 0 : cells / width() * width();
    across_cells(0, in_vectors, [&] { body(steps); });
    is_narrow_ = true;
    across_cells(in_vectors, cells, [&] { body(steps); });
    is_narrow_ = false;
}

void NativeMemory::across_lanes(const std::vector<NativeStep>& steps, std::size_t cells,
                                const Body& body) {
    const auto registers = static_cast<std::size_t>(temporary(0).getIdx());
    std::size_t count =
        std::clamp<std::size_t>(registers / (most_alive(steps) + 1), 1, most_side_by_side);
    while (lanes_ % (count * width()) != 0) {
        --count;
    }
    Xbyak::Label next_cell;
    Xbyak::Label next_vector;
    out_.L(next_cell);
    out_.xor_(lane_bytes, lane_bytes);
    out_.L(next_vector);
    body(side_by_side(steps, count));
    out_.add(cell_bytes, bytes_in(count * width()));
    out_.add(lane_bytes, bytes_in(count * width()));
    out_.cmp(lane_bytes, bytes_in(lanes_));
    out_.jb(next_vector);
    if (cells > 1) {
        out_.inc(cell_index);
        out_.cmp(cell_index, static_cast<std::uint32_t>(cells));
        out_.jb(next_cell);
    }
}

void NativeMemory::across_cells(std::size_t first, std::size_t end,
                                const std::function<void()>& body) {
    if (first == end) {
        return;
    }
    const std::size_t step = is_narrow_ ? 1 : width();
    Xbyak::Label next;
    out_.L(next);
    body();
    out_.add(cell_bytes, bytes_in(step));
    out_.add(cell_index, static_cast<std::uint32_t>(step));
    out_.cmp(cell_index, static_cast<std::uint32_t>(end));
    out_.jb(next);
}

NativeMemory::Spacing NativeMemory::spacing(const NativePlace& place) const {
    if (lanes_ > 1) {
        return place.bank == Bytecode::array_bank ? Spacing::repeated : Spacing::adjacent;
    }
    if (is_narrow_ || place.access == NativePlace::Access::single) {
        return Spacing::repeated;
    }
    if (place.access == NativePlace::Access::cell) {
        return Spacing::adjacent;
    }
    // A value by age, among regions by 16 ages, is adjacent; one by region is repeated.
    const std::vector<std::uint32_t>& table = code_.tables[place.table];
    const auto rises_by = [&](std::uint32_t rise) {
        for (std::size_t cell = 1; cell < table.size(); ++cell) {
            if (cell % width() != 0 && table[cell] != table[cell - 1] + rise) {
                return false;
            }
        }
        return true;
    };
    if (rises_by(1)) {
        return Spacing::adjacent;
    }
    return rises_by(0) ? Spacing::repeated : Spacing::scattered;
}

Xbyak::RegExp NativeMemory::start(const NativePlace& place) {
    if (place.bank != Bytecode::array_bank) {
        return banks_[place.bank] + bytes_in(place.row * lanes_ + place.vector * width());
    }
    out_.mov(constant_array, reinterpret_cast<std::uintptr_t>(code_.arrays[place.row]->data()));
    return constant_array;
}

Xbyak::RegExp NativeMemory::address(const NativePlace& place) {
    const bool has_lanes = lanes_ > 1 && place.bank != Bytecode::array_bank;
    if (place.access == NativePlace::Access::single) {
        return has_lanes ? start(place) + lane_bytes : start(place);
    }
    if (place.access == NativePlace::Access::cell) {
        return has_lanes ? start(place) + cell_bytes : start(place) + cell_index * sizeof(double);
    }
    out_.mov(listed_bytes, reinterpret_cast<std::uintptr_t>(code_.tables[place.table].data()));
    out_.mov(listed_bytes.cvt32(), x64::ptr[listed_bytes + cell_index * sizeof(std::uint32_t)]);
    out_.imul(listed_bytes, listed_bytes, static_cast<int>(bytes_in(has_lanes ? lanes_ : 1)));
    if (has_lanes) {
        out_.add(listed_bytes, lane_bytes);
    }
    return start(place) + listed_bytes;
}

void NativeMemory::load(const Xbyak::Xmm& target, const NativePlace& place) {
    const Spacing lies = spacing(place);
    if (lies == Spacing::scattered) {
        gather(target, place);
    } else if (lies == Spacing::adjacent) {
        out_.vmovupd(target, x64::ptr[address(place)]);
    } else if (is_narrow_) {
        out_.vmovddup(target, x64::ptr[address(place)]);
    } else {
        out_.vbroadcastsd(
            Xbyak::Ymm(target.getIdx(), target.getKind(), static_cast<int>(target.getBit())),
            x64::ptr[address(place)]);
    }
}

void NativeMemory::gather(const Xbyak::Xmm& target, const NativePlace& place) {
    const Xbyak::Xmm cells(is_avx512_ ? Xbyak::Operand::YMM : Xbyak::Operand::XMM,
                           temporary(0).getIdx());
    out_.mov(listed_bytes, reinterpret_cast<std::uintptr_t>(code_.tables[place.table].data()));
    out_.vmovups(cells, x64::ptr[listed_bytes + cell_index * sizeof(std::uint32_t)]);
    const Xbyak::Address values = x64::ptr[start(place) + cells * sizeof(double)];
    out_.vxorpd(target, target, target); // Or the gather would wait for its last value.
    if (is_avx512_) {
        out_.kxnorw(x64::k1, x64::k0, x64::k0);
        out_.vgatherdpd(target | x64::k1, values);
    } else {
        out_.vpcmpeqd(temporary(1), temporary(1), temporary(1));
        out_.vgatherdpd(target, values, temporary(1));
    }
}

void NativeMemory::store(const NativePlace& place, const Xbyak::Xmm& source) {
    if (is_narrow_) {
        out_.vmovsd(x64::ptr[address(place)], source);
    } else {
        out_.vmovupd(x64::ptr[address(place)], source);
    }
}

Xbyak::Address NativeMemory::spill_slot(std::size_t slot) {
    spill_slots_ = std::max(spill_slots_, slot + 1);
    return x64::ptr[banks_[Bytecode::scratch_bank] +
                    bytes_in(lanes_for(code_.scratch_rows * lanes_) + slot * width())];
}

std::size_t NativeMemory::scratch_size() const {
    return lanes_for(code_.scratch_rows * lanes_) + spill_slots_ * width();
}

} // namespace cordon
#endif

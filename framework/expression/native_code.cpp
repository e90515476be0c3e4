#include "expression/native_code.hpp"

#if defined(CORDON_NATIVE_CODE)
#include "expression/native_memory.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <optional>
#include <utility>

namespace cordon {
namespace {

using StepKind = NativeStep::Kind;
/// Where each constant fills a vector, by its bits.
using ConstantPool = std::map<std::uint64_t, Xbyak::Label>;

/// Writes the steps once, and chooses their registers. When none is free, it gives up the one whose
/// value is needed latest (Belady's rule).
class StepWriter {
public:
    StepWriter(Xbyak::CodeGenerator& out, NativeMemory& memory, ConstantPool& constants,
               std::span<const NativeStep> steps)
        : out_(out), memory_(memory), constants_(constants), steps_(steps), values_(steps.size()),
          holders_(static_cast<std::size_t>(angle_register(memory))) {
        for (std::size_t index = steps.size(); index-- > 0;) {
            for (const std::size_t operand : steps[index].operands) {
                values_[operand].uses.push_back(index);
            }
        }
    }

    /// The register that holds the largest angle so far.
    static int angle_register(const NativeMemory& memory) {
        return memory.temporary(0).getIdx() - 1;
    }

    void write() {
        for (now_ = 0; now_ < steps_.size(); ++now_) {
            const NativeStep& step = steps_[now_];
            if (step.kind == StepKind::store) {
                memory_.store(step.place, in_register(step.operands[0]));
            } else if (step.kind == StepKind::note_angle) {
                // At full width even in a narrow loop, or it would clear the earlier angles. In
                // this order, it passes over NaN.
                const Xbyak::Xmm largest = memory_.whole(angle_register(memory_));
                out_.vmaxpd(largest, memory_.whole(in_register(step.operands[0]).getIdx()),
                            largest);
            } else if (step.kind == StepKind::move) {
                take_over(step.operands[0]);
            } else if (step.kind == StepKind::choose) {
                write_choice(step);
            } else if (step.operands.size() == 3) {
                write_fused(step);
            } else if (!step.operands.empty()) {
                write_plain(step);
            }
            std::ranges::for_each(step.operands, [&](std::size_t operand) { release(operand); });
        }
    }

private:
    struct Value {
        std::vector<std::size_t> uses; ///< The steps that will read it, with the next one last.
        std::optional<int> held_in;
        std::optional<std::size_t> slot;
    };

    void write_plain(const NativeStep& step) {
        const Xbyak::Xmm a = in_register(step.operands.front());
        with_operand(
            step.operands.back(), [&] { return result(); },
            [&](const Xbyak::Xmm& to, const Xbyak::Operand& b) {
                constexpr std::uint8_t round_down = 0b1001;
                switch (step.kind) {
                case StepKind::sqrt: return out_.vsqrtpd(to, a);
                case StepKind::floor:
                    return memory_.is_avx512() ? out_.vrndscalepd(to, a, round_down)
                                               : out_.vroundpd(to, a, round_down);
                case StepKind::lowest_bit_to_sign: return out_.vpsllq(to, a, 63);
                case StepKind::add: return out_.vaddpd(to, a, b);
                case StepKind::subtract: return out_.vsubpd(to, a, b);
                case StepKind::multiply: return out_.vmulpd(to, a, b);
                case StepKind::divide: return out_.vdivpd(to, a, b);
                case StepKind::lesser: return out_.vminpd(to, a, b);
                case StepKind::greater: return out_.vmaxpd(to, a, b);
                case StepKind::bit_and: return out_.vandpd(to, a, b);
                default: return out_.vxorpd(to, a, b);
                }
            });
    }

    /// Such an instruction overwrites an operand: the first factor if that ends here and the addend
    /// does not, or else the addend.
    void write_fused(const NativeStep& step) {
        const std::size_t a = step.operands[0];
        const std::size_t b = step.operands[1];
        const std::size_t c = step.operands[2];
        const bool over_factor = ends_in_register(a) && !ends_in_register(c);
        const Xbyak::Xmm x = in_register(over_factor ? b : a);
        with_operand(
            over_factor ? c : b, [&] { return take_over(over_factor ? a : c); },
            [&](const Xbyak::Xmm& to, const Xbyak::Operand& y) {
                if (step.kind == StepKind::multiply_add) {
                    over_factor ? out_.vfmadd213pd(to, x, y) : out_.vfmadd231pd(to, x, y);
                } else if (step.kind == StepKind::multiply_subtract) {
                    over_factor ? out_.vfmsub213pd(to, x, y) : out_.vfmsub231pd(to, x, y);
                } else {
                    over_factor ? out_.vfnmadd213pd(to, x, y) : out_.vfnmadd231pd(to, x, y);
                }
            });
    }

    void write_choice(const NativeStep& step) {
        // The predicates of vcmppd, in the order of Comparison.
        constexpr std::array<std::uint8_t, 4> predicates{1, 2, 0, 3};
        const std::uint8_t predicate = predicates[static_cast<std::size_t>(step.test)];
        const Xbyak::Xmm a = in_register(step.operands[0]);
        const Xbyak::Xmm b = in_register(step.operands[1]);
        const Xbyak::Xmm yes = in_register(step.operands[2]);
        const Xbyak::Xmm no = in_register(step.operands[3]);
        const Xbyak::Xmm to = result();
        if (memory_.is_avx512()) {
            out_.vcmppd(Xbyak::util::k1, a, b, predicate);
            out_.vblendmpd(to | Xbyak::util::k1, no, yes);
        } else {
            out_.vcmppd(memory_.temporary(0), a, b, predicate);
            out_.vblendvpd(to, no, yes, memory_.temporary(0));
        }
    }

    /// Calls `use(target(), operand)`. A value that nothing else needs is read from memory.
    template <class Target, class Use>
    void with_operand(std::size_t index, Target target, Use use) {
        const NativeStep& step = steps_[index];
        const bool is_direct = !values_[index].held_in && values_[index].uses.size() == 1 &&
                               (step.kind != StepKind::load || memory_.is_adjacent(step.place));
        if (is_direct) {
            const Xbyak::Xmm to = target();
            use(to, home(index));
        } else {
            const Xbyak::Xmm from = in_register(index);
            use(target(), from);
        }
    }

    Xbyak::Address home(std::size_t index) {
        const NativeStep& step = steps_[index];
        if (step.kind == StepKind::constant) {
            return Xbyak::util::ptr[Xbyak::util::rip + constants_.at(step.bits)];
        }
        return step.kind == StepKind::load ? memory_.operand(step.place)
                                           : memory_.spill_slot(values_[index].slot.value());
    }

    void fetch(int number, std::size_t index) {
        if (const std::optional<int> held = values_[index].held_in) {
            out_.vmovapd(memory_.vector(number), memory_.vector(*held));
        } else if (steps_[index].kind == StepKind::load) {
            memory_.load(memory_.vector(number), steps_[index].place);
        } else {
            out_.vmovupd(memory_.vector(number), home(index));
        }
    }

    Xbyak::Xmm in_register(std::size_t index) {
        if (const std::optional<int> held = values_[index].held_in) {
            return memory_.vector(*held);
        }
        const int number = free_register();
        fetch(number, index);
        return hold(number, index);
    }

    bool ends_in_register(std::size_t index) const {
        return values_[index].held_in && values_[index].uses.front() == now_;
    }

    /// A register for this step's result.
    Xbyak::Xmm result() { return hold(free_register(), now_); }

    /// The same, which starts with an operand's value.
    Xbyak::Xmm take_over(std::size_t index) {
        if (ends_in_register(index)) {
            return hold(std::exchange(values_[index].held_in, std::nullopt).value(), now_);
        }
        const int number = free_register();
        fetch(number, index);
        return hold(number, now_);
    }

    Xbyak::Xmm hold(int number, std::size_t index) {
        holders_[static_cast<std::size_t>(number)] = index;
        values_[index].held_in = number;
        return memory_.vector(number);
    }

    /// This step's operands are needed soonest, so they keep their registers.
    int free_register() {
        const auto chosen = std::ranges::max_element(holders_, {}, [&](const auto& holder) {
            return holder && !values_[*holder].uses.empty() ? values_[*holder].uses.back()
                                                            : SIZE_MAX;
        });
        const auto number = static_cast<int>(chosen - holders_.begin());
        if (const std::optional<std::size_t> index = std::exchange(*chosen, std::nullopt)) {
            Value& value = values_[*index];
            value.held_in.reset();
            if (steps_[*index].kind > StepKind::constant && !value.slot) {
                if (free_slots_.empty()) {
                    free_slots_.push_back(slot_count_++);
                }
                value.slot = free_slots_.back();
                free_slots_.pop_back();
                out_.vmovupd(home(*index), memory_.vector(number));
            }
        }
        return number;
    }

    void release(std::size_t index) {
        Value& value = values_[index];
        value.uses.pop_back();
        if (value.uses.empty() && value.held_in) {
            holders_[static_cast<std::size_t>(*value.held_in)].reset();
        }
        if (value.uses.empty() && value.slot) {
            free_slots_.push_back(*value.slot);
        }
    }

    Xbyak::CodeGenerator& out_;
    NativeMemory& memory_;
    ConstantPool& constants_;
    std::span<const NativeStep> steps_;
    std::vector<Value> values_;
    std::vector<std::optional<std::size_t>> holders_; ///< The value in each register.
    std::vector<std::size_t> free_slots_;
    std::size_t slot_count_ = 0;
    std::size_t now_ = 0;
};

constexpr auto widest_angle_bits = std::bit_cast<std::uint64_t>(detail::widest_angle);

void write_pass(Xbyak::CodeGenerator& out, NativeMemory& memory, ConstantPool& constants,
                const std::vector<NativeStep>& steps, std::size_t cells) {
    using namespace Xbyak::util;
    const bool has_angles = std::ranges::count(steps, StepKind::note_angle, &NativeStep::kind) > 0;
    memory.enter(steps);
    const Xbyak::Xmm largest = memory.whole(StepWriter::angle_register(memory));
    const Xbyak::Reg32 is_huge = eax;
    if (has_angles) {
        out.vxorpd(largest, largest, largest);
    }
    memory.loop(steps, cells, [&](std::span<const NativeStep> own) {
        StepWriter(out, memory, constants, own).write();
    });
    if (has_angles) {
        const Xbyak::Address widest = ptr[rip + constants.at(widest_angle_bits)];
        if (memory.is_avx512()) {
            out.vcmpgtpd(k1, largest, widest);
            out.kmovw(is_huge, k1);
        } else {
            out.vcmpgtpd(largest, largest, widest);
            out.vmovmskpd(is_huge, largest);
        }
        out.test(is_huge, is_huge);
        out.setz(al);
    } else {
        out.mov(eax, 1);
    }
    memory.leave();
}

/// Whether every place is within the reach of a displacement of 32 bits, with room to spare.
bool is_in_reach(const Bytecode& code, std::size_t lanes) {
    std::size_t rows = code.scratch_rows;
    for (const Bytecode::Instruction& instruction : code.instructions) {
        rows = std::max<std::size_t>({rows, instruction.result.row, instruction.operands[0].row,
                                      instruction.operands[1].row, instruction.operands[2].row});
    }
    return (rows + 1) * lanes * sizeof(double) < INT32_MAX / 2;
}

} // namespace

const bool Routine::writes_native_code = true;

std::unique_ptr<const NativeCode> NativeCode::write(const Bytecode& code, std::size_t lanes,
                                                    std::uint32_t instruction_set) {
    // Longer code would not stay in the second-level cache.
    constexpr std::size_t most_instructions = 20'000;
    if (instruction_set == CORDON_ISA_PORTABLE || code.instructions.size() > most_instructions ||
        !is_in_reach(code, lanes)) {
        return nullptr;
    }
    // Generous bounds, in bytes. Pages that are not written take no memory.
    constexpr std::size_t for_pass = 512;
    constexpr std::size_t for_step = 256 * NativeMemory::most_side_by_side;
    std::size_t size = for_pass;
    std::vector<std::vector<NativeStep>> steps;
    for (const Bytecode::Pass& pass : code.passes) {
        using enum Bytecode::Pass::Kind;
        steps.push_back(pass.kind == singles || pass.kind == loop ? steps_of(code, pass)
                                                                  : std::vector<NativeStep>());
        size += for_pass + for_step * steps.back().size();
    }
    try {
        const auto pages = std::make_shared<Xbyak::CodeGenerator>(size, Xbyak::DontSetProtectRWE);
        ConstantPool constants;
        const auto add_constant = [&](std::uint64_t bits) {
            if (const auto [entry, added] = constants.try_emplace(bits); added) {
                pages->L(entry->second);
                for (std::size_t lane = 0; lane < CORDON_LANE_MULTIPLE; ++lane) {
                    pages->dq(bits);
                }
            }
        };
        add_constant(widest_angle_bits);
        for (const std::vector<NativeStep>& own : steps) {
            for (const NativeStep& step : own) {
                if (step.kind == StepKind::constant) {
                    add_constant(step.bits);
                }
            }
        }
        auto native = std::make_unique<NativeCode>();
        NativeMemory memory(*pages, code, lanes, instruction_set >= CORDON_ISA_AVX512);
        native->passes_.resize(steps.size());
        for (std::size_t index = 0; index < steps.size(); ++index) {
            const Bytecode::Pass& pass = code.passes[index];
            if (pass.kind <= Bytecode::Pass::Kind::loop) {
                pages->align(CORDON_LANE_MULTIPLE * sizeof(double));
                native->passes_[index] = pages->getCurr<NativePass>();
                write_pass(*pages, memory, constants, steps[index], pass.cells);
            }
        }
        pages->setProtectModeRE();
        native->pages_ = pages;
        native->scratch_size_ = memory.scratch_size();
        return native;
    } catch (const Xbyak::Error&) {
        return nullptr; // The system gives no such pages, and the interpreter goes on.
    }
}

} // namespace cordon
#else
namespace cordon {

const bool Routine::writes_native_code = false;

std::unique_ptr<const NativeCode> NativeCode::write(const Bytecode& /*code*/, std::size_t /*lanes*/,
                                                    std::uint32_t /*instruction_set*/) {
    return nullptr;
}

} // namespace cordon
#endif

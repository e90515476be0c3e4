// Keeps what is made from tables within the limit on their memory. A small file can ask for much:
// each region has a cell for every day between its first and its last.
#pragma once

#include "core/limits.hpp"
#include "data/source_data.hpp"

#include <atomic>
#include <cstddef>
#include <string>

namespace cordon::data {

/// The approximate size in memory, in bytes.
double footprint(const Place& place);
double footprint(const Column& column);
double footprint(const Table& table);
double footprint(const SourceData& source);

/// Bytes are doubles, so that a product of sizes cannot wrap around. Any thread may spend.
class Budget {
public:
    /// The refusal reads "`what` would be over the limit ...", and then `advice`.
    Budget(std::string what, std::string advice);

    /// Refuses, at `where`, the bytes that bring the sum over the limit.
    void spend(double bytes, const Location& where) { require(spent_ += bytes, where); }
    void refund(double bytes) { spent_ -= bytes; }
    /// Refuses `bytes` if they alone are over the limit, and keeps no count of them.
    void require(double bytes, const Location& where) const;

private:
    std::string what_;
    std::string advice_;
    double limit_;
    std::atomic<double> spent_ = 0;
};

} // namespace cordon::data

// The unit of a run's time, and the times of dates.
#pragma once

#include <cordon/abi/calendar.h>
#include <cordon/sdk/setup.hpp>

#include <string>

namespace cordon {

class RunTime {
public:
    /// A model that makes one tells the host that it suits any unit.
    explicit RunTime(const Setup& setup)
        : start_date_(setup.start_date()),
          calendar_(static_cast<const cordon_calendar*>(
              setup.host().extension(setup.host().self, CORDON_EXTENSION_CALENDAR))) {}

    /// "day", "week", "month" or "year".
    std::string unit() const { return calendar_ != nullptr ? calendar_->unit : "day"; }
    /// NaN if the scenario has no start date.
    double of_date(double date) const {
        return calendar_ != nullptr ? calendar_->time_of(calendar_->self, date)
                                    : date - start_date_;
    }

private:
    double start_date_;
    const cordon_calendar* calendar_;
};

} // namespace cordon

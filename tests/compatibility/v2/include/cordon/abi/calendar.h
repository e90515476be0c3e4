/* An extension of the host: the unit of a run's time, and the time of a date. It is offered to
 * dynamic models, policies and objectives. Where the unit is not the day, all that the other
 * headers say of days holds for that unit, and `cordon_host.start_date` is NaN: dates go through
 * `time_of`. A model that follows the unit says so with CORDON_LAYOUT_ANY_TIME_UNIT. */
#ifndef CORDON_ABI_CALENDAR_H
#define CORDON_ABI_CALENDAR_H

#include <cordon/abi/base.h>

#define CORDON_EXTENSION_CALENDAR "org.cordon.calendar/1"

/* Owned by the host, and unchanged until the instance is destroyed. */
typedef struct cordon_calendar {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* self;
    const char* unit; /* "day", "week", "month" or "year". Later hosts may add others. */
    double per_year;  /* The units in a year of 365.25 days. */
    /* The time of a date, which is in days from 1970-01-01. NaN if there is no start date. Months
     * and years are the calendar's own, so the time is not proportional to the days. */
    double (*time_of)(void* self, double date);
} cordon_calendar;

#endif

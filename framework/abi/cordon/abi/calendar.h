/* An extension of the host: the unit of a run's time, and the time of a date. It is offered to
 * dynamic models, policies and objectives. Where the unit is not the day, all that the other
 * headers say of days holds for that unit, and `cordon_host.start_date` is NaN: dates go through
 * `time_of`. By asking for it a model tells the host that it suits any unit. */
#ifndef CORDON_ABI_CALENDAR_H
#define CORDON_ABI_CALENDAR_H

#include <cordon/abi/base.h>

#define CORDON_EXTENSION_CALENDAR "org.cordon.calendar/1"

/* Valid until the instance is destroyed. */
typedef struct cordon_calendar {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* self;
    const char* unit; /* "day", "week", "month" or "year". */
    double per_year;  /* The units in a year of 365.25 days. */
    /* The time of a date, which is in days from 1970-01-01. NaN if there is no start date. */
    double (*time_of)(void* self, double date);
} cordon_calendar;

#endif

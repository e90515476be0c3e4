/* The services that a host offers to an instance, so that no plugin links the host's code. */
#ifndef CORDON_ABI_HOST_H
#define CORDON_ABI_HOST_H

#include <cordon/abi/program.h>
#include <cordon/abi/table.h>

enum {
    CORDON_LOG_NOTE = 0,    /* Worth knowing. Shown once with the results. */
    CORDON_LOG_WARNING = 1, /* The results may mislead. */
    CORDON_LOG_ERROR = 2 /* Why the current call is about to fail; a second line is the remedy. */
};

/* The widest instructions that an instance may use. Users pin it to get the same digits on
 * unlike machines. */
enum { CORDON_ISA_PORTABLE = 0, CORDON_ISA_AVX2 = 1, CORDON_ISA_AVX512 = 2 };

/* Owned by the host, and valid until the instance is destroyed. Call it only from inside a call
 * that the host made, on that thread. */
typedef struct cordon_host {
    uint32_t size;
    uint32_t instruction_set;
    void* self;
    cordon_extension_fn extension;
    /* The date of day 0, in days from 1970-01-01, or NaN if the scenario has none, or if
     * a run's unit of time is not the day; see calendar.h. */
    double start_date;
    /* `path` is the setting at fault, or null. */
    void (*log)(void* self, uint32_t level, const char* path, const char* message);
    /* The table that the setting at `path` names or writes out, valid until the instance is
     * destroyed. Null if it cannot be read; the reason has then been logged. */
    const cordon_table* (*read_table)(void* self, const char* path);
    /* A new, empty program, or null. */
    const cordon_program* (*new_program)(void* self);
} cordon_host;

#endif

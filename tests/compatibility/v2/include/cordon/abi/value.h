/* A plugin's settings: its block of the scenario, checked, with the defaults filled in. */
#ifndef CORDON_ABI_VALUE_H
#define CORDON_ABI_VALUE_H

#include <cordon/abi/base.h>

enum {
    CORDON_VALUE_NONE = 0,    /* An optional setting that was left out. */
    CORDON_VALUE_NUMBER = 1,  /* `number` holds it. */
    CORDON_VALUE_BOOLEAN = 2, /* `number` is 0 or 1. */
    CORDON_VALUE_TEXT = 3,
    CORDON_VALUE_DATE = 4, /* `number` counts days from 1970-01-01. */
    CORDON_VALUE_LIST = 5,
    CORDON_VALUE_MAP = 6 /* Items keep the order in which they were written. */
};

/* Owned by the host, and valid until the instance is destroyed. */
typedef struct cordon_value {
    uint32_t size;
    uint32_t kind;
    const char* key;  /* Its key in the map above it. */
    const char* path; /* From the plugin's block, as "levels.0". Names the place in a message. */
    const char* text; /* Any scalar, as it was written. */
    double number;
    const struct cordon_value* const* items;
    size_t item_count;
} cordon_value;

#endif

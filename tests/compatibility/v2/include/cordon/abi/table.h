/* Tables, which go into and come out of statistical models and analyses. */
#ifndef CORDON_ABI_TABLE_H
#define CORDON_ABI_TABLE_H

#include <cordon/abi/base.h>

enum {
    CORDON_COLUMN_NUMBER = 0,
    CORDON_COLUMN_TEXT = 1,
    CORDON_COLUMN_DATE = 2,   /* Days from 1970-01-01. */
    CORDON_COLUMN_BOOLEAN = 3 /* 0 or 1. */
};

/* What a column is to a figure. */
enum {
    CORDON_ROLE_NONE = 0,
    CORDON_ROLE_MAIN = 1,     /* A headline result, worth a figure. */
    CORDON_ROLE_LOWER = 2,    /* The lower end of a band around `subject`. */
    CORDON_ROLE_UPPER = 3,    /* The upper end of that band. */
    CORDON_ROLE_OBSERVED = 4, /* The data to which `subject` was fitted. */
    CORDON_ROLE_PART = 5      /* A part of `subject`, or a variant, drawn beside it. */
};

enum { CORDON_COLUMN_HAS_REFERENCE = 1 };

typedef struct cordon_column {
    uint32_t size;
    uint32_t type;
    const char* name;
    const double* numbers;    /* One a row, for every type but text. NaN is an empty cell. */
    const char* const* texts; /* One a row, for text. */
    const char* title;
    const char* unit;
    uint32_t role;
    uint32_t flags;
    const char* subject; /* The column to which `role` refers. */
    double reference;    /* A level to mark in figures, such as R = 1. */
} cordon_column;

/* Owned by whoever passes it, and valid during that call unless the function says otherwise. */
typedef struct cordon_table {
    uint32_t size;
    uint32_t flags; /* None yet. */
    const char* name;
    size_t row_count;
    const cordon_column* const* columns;
    size_t column_count;
} cordon_table;

#endif

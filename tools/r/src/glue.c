/* From R's values to libcordon's, and back. The R code has checked every type. The library is
 * loaded on first use, so the package can be installed without it, and follows its upgrades. */
#include <cordon/cordon.h>

#include <dlfcn.h>
#include <math.h>
#include <string.h>

#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

/* clang-format off */
#define FUNCTIONS(X)                                                                               \
    X(open) X(close) X(start_check) X(start_run) X(start_save) X(start_report) X(start_simulator)  \
    X(start_points) X(start_plugins) X(poll) X(cancel) X(error) X(table) X(notes) X(text)          \
    X(checksum)
#define DECLARE(name) __typeof__(cordon_job_##name)* name; /* NOLINT(bugprone-macro-parentheses) */
/* clang-format on */
#define FIND(name) find(library, "cordon_job_" #name, (void*)&api.name);

static struct {
    FUNCTIONS(DECLARE)
} api;

static void find(void* library, const char* name, void* function) {
    void* const address = dlsym(library, name);
    if (address == NULL) {
        Rf_error("%s", dlerror());
    }
    memcpy(function, (const void*)&address, sizeof address);
}

/* Text is UTF-8 by now, and a path is in the system's own encoding. Null for NULL. */
static const char* bytes_of(SEXP text) {
    return Rf_isNull(text) ? NULL : CHAR(STRING_ELT(text, 0));
}

static SEXP char_of(const char* text) { return Rf_mkCharCE(text != NULL ? text : "", CE_UTF8); }

/* Zeroed. It lasts until the call from R returns. */
static void* scratch(size_t count, size_t size) {
    return memset(R_alloc(count + 1, (int)size), 0, (count + 1) * size);
}

static const char** list_of(SEXP texts) {
    const char** const list = (const char**)scratch((size_t)XLENGTH(texts), sizeof(char*));
    for (R_xlen_t index = 0; index < XLENGTH(texts); ++index) {
        list[index] = CHAR(STRING_ELT(texts, index));
    }
    return list;
}

/* From list(name, headers, types, columns), whose columns are of one length. */
static const cordon_table* table_of(SEXP parts) {
    SEXP columns = VECTOR_ELT(parts, 3);
    const size_t count = (size_t)XLENGTH(columns);
    const cordon_column** const views = (const cordon_column**)scratch(count, sizeof(void*));
    cordon_table* const table = scratch(1, sizeof *table);
    *table = (cordon_table){sizeof *table, 0, bytes_of(VECTOR_ELT(parts, 0)), 0, views, count};
    for (R_xlen_t index = 0; index < XLENGTH(columns); ++index) {
        SEXP cells = VECTOR_ELT(columns, index);
        cordon_column* const view = scratch(1, sizeof *view);
        view->size = sizeof *view;
        view->name = CHAR(STRING_ELT(VECTOR_ELT(parts, 1), index));
        view->type = (uint32_t)INTEGER(VECTOR_ELT(parts, 2))[index];
        if (view->type == CORDON_COLUMN_TEXT) {
            view->texts = list_of(cells);
        } else {
            view->numbers = REAL(cells);
        }
        views[index] = view;
        table->row_count = (size_t)XLENGTH(cells);
    }
    return table;
}

static SEXP cells_of(const cordon_column* column, R_xlen_t rows) {
    const uint32_t type = column->type;
    const SEXPTYPE other = type == CORDON_COLUMN_BOOLEAN ? LGLSXP : REALSXP;
    SEXP cells = PROTECT(Rf_allocVector(type == CORDON_COLUMN_TEXT ? STRSXP : other, rows));
    for (R_xlen_t row = 0; row < rows; ++row) {
        if (type == CORDON_COLUMN_TEXT) {
            const char* const text = column->texts[row];
            SET_STRING_ELT(cells, row, text != NULL && *text != '\0' ? char_of(text) : NA_STRING);
        } else if (type == CORDON_COLUMN_BOOLEAN) {
            LOGICAL(cells)
            [row] = isnan(column->numbers[row]) ? NA_LOGICAL : column->numbers[row] != 0;
        } else {
            REAL(cells)[row] = isnan(column->numbers[row]) ? NA_REAL : column->numbers[row];
        }
    }
    if (type == CORDON_COLUMN_DATE) {
        Rf_classgets(cells, PROTECT(Rf_mkString("Date")));
        UNPROTECT(1);
    }
    UNPROTECT(1);
    return cells;
}

static SEXP columns_of(const cordon_table* table) {
    SEXP columns = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)table->column_count));
    SEXP names = PROTECT(Rf_allocVector(STRSXP, XLENGTH(columns)));
    for (R_xlen_t index = 0; index < XLENGTH(columns); ++index) {
        SET_STRING_ELT(names, index, char_of(table->columns[index]->name));
        SET_VECTOR_ELT(columns, index, cells_of(table->columns[index], (R_xlen_t)table->row_count));
    }
    Rf_namesgets(columns, names);
    UNPROTECT(2);
    return columns;
}

static SEXP load(SEXP file) {
    void* const library = dlopen(bytes_of(file), RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) {
        Rf_error("%s", dlerror());
    }
    FUNCTIONS(FIND)
    return R_NilValue;
}

static void close_job(SEXP handle) {
    api.close(R_ExternalPtrAddr(handle));
    R_ClearExternalPtr(handle);
}

/* `request` has the fields of cordon_request, in their order, from `scenario_format` on. */
static SEXP open_job(SEXP request) {
    SEXP given = VECTOR_ELT(request, 3);
    const cordon_table** const tables =
        (const cordon_table**)scratch((size_t)XLENGTH(given), sizeof(void*));
    for (R_xlen_t index = 0; index < XLENGTH(given); ++index) {
        tables[index] = table_of(VECTOR_ELT(given, index));
    }
    const cordon_request fields = {sizeof fields,
                                   (uint32_t)Rf_asInteger(VECTOR_ELT(request, 0)),
                                   bytes_of(VECTOR_ELT(request, 1)),
                                   bytes_of(VECTOR_ELT(request, 2)),
                                   tables,
                                   bytes_of(VECTOR_ELT(request, 4)),
                                   bytes_of(VECTOR_ELT(request, 5)),
                                   list_of(VECTOR_ELT(request, 6)),
                                   list_of(VECTOR_ELT(request, 7)),
                                   bytes_of(VECTOR_ELT(request, 8)),
                                   (size_t)Rf_asInteger(VECTOR_ELT(request, 9))};
    SEXP handle = PROTECT(R_MakeExternalPtr(api.open(&fields), R_NilValue, R_NilValue));
    R_RegisterCFinalizer(handle, close_job);
    UNPROTECT(1);
    return handle;
}

/* A handle that has been saved and read again is null. */
static SEXP is_open(SEXP handle) {
    return Rf_ScalarLogical(TYPEOF(handle) == EXTPTRSXP && R_ExternalPtrAddr(handle) != NULL);
}

static cordon_job* job_of(SEXP handle) {
    if (!Rf_asLogical(is_open(handle))) {
        Rf_error("Cordon is out of memory");
    }
    return R_ExternalPtrAddr(handle);
}

static SEXP start(SEXP handle, SEXP name, SEXP argument, SEXP flags) {
    cordon_job* const job = job_of(handle);
    const char* const task = bytes_of(name);
    if (strcmp(task, "check") == 0) {
        api.start_check(job);
    } else if (strcmp(task, "run") == 0) {
        api.start_run(job);
    } else if (strcmp(task, "save") == 0) {
        api.start_save(job, bytes_of(argument), (uint32_t)Rf_asInteger(flags));
    } else if (strcmp(task, "report") == 0) {
        api.start_report(job);
    } else if (strcmp(task, "simulator") == 0) {
        api.start_simulator(job, list_of(argument));
    } else if (strcmp(task, "points") == 0) {
        api.start_points(job, table_of(argument), (uint32_t)Rf_asInteger(flags));
    } else {
        api.start_plugins(job, bytes_of(argument));
    }
    return R_NilValue;
}

/* Waits a moment. Gives the share that is done, or NULL once the task has ended. */
static SEXP poll_job(SEXP handle) {
    double share = 0;
    if (api.poll(job_of(handle), 0.1, &share) != CORDON_JOB_BUSY) {
        return R_NilValue;
    }
    R_CheckUserInterrupt();
    return Rf_ScalarReal(share);
}

static SEXP cancel(SEXP handle) {
    api.cancel(job_of(handle));
    return R_NilValue;
}

static SEXP failure_of(cordon_job* job) {
    const cordon_job_failure* const error = api.error(job);
    if (error == NULL) {
        return R_NilValue;
    }
    const char* names[] = {"message", "place", "cause", "remedy", "line", "column", "refused", ""};
    const char* const texts[] = {error->message, error->place, error->cause, error->remedy};
    SEXP failure = PROTECT(Rf_mkNamed(VECSXP, names));
    for (R_xlen_t index = 0; index < 4; ++index) {
        SET_VECTOR_ELT(failure, index, Rf_ScalarString(char_of(texts[index])));
    }
    SET_VECTOR_ELT(failure, 4, Rf_ScalarReal((double)error->line));
    SET_VECTOR_ELT(failure, 5, Rf_ScalarReal((double)error->column));
    SET_VECTOR_ELT(failure, 6, Rf_ScalarLogical(api.poll(job, 0, NULL) == CORDON_JOB_REFUSED));
    UNPROTECT(1);
    return failure;
}

/* Of a task that has ended. */
static SEXP outcome(SEXP handle) {
    cordon_job* const job = job_of(handle);
    const char* names[] = {"failure", "notes", "text", "checksum", ""};
    SEXP parts = PROTECT(Rf_mkNamed(VECSXP, names));
    SET_VECTOR_ELT(parts, 0, failure_of(job));
    SET_VECTOR_ELT(parts, 1, api.notes(job) != NULL ? columns_of(api.notes(job)) : R_NilValue);
    SET_VECTOR_ELT(parts, 2, Rf_ScalarString(char_of(api.text(job))));
    SET_VECTOR_ELT(parts, 3, Rf_ScalarString(char_of(api.checksum(job))));
    UNPROTECT(1);
    return parts;
}

/* A named list of the tables, each a named list of its columns. */
static SEXP tables(SEXP handle) {
    const cordon_job* const job = job_of(handle);
    size_t count = 0;
    while (api.table(job, count) != NULL) {
        ++count;
    }
    SEXP all = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
    SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
    for (size_t index = 0; index < count; ++index) {
        SET_STRING_ELT(names, (R_xlen_t)index, char_of(api.table(job, index)->name));
        SET_VECTOR_ELT(all, (R_xlen_t)index, columns_of(api.table(job, index)));
    }
    Rf_namesgets(all, names);
    UNPROTECT(2);
    return all;
}

#define ROUTINE(name, count) {#name, (DL_FUNC)(void (*)(void))(name), count}

/* NOLINTNEXTLINE(readability-identifier-naming): R looks for this name. */
void R_init_cordon(DllInfo* package) {
    static const R_CallMethodDef routines[] = {
        ROUTINE(load, 1),    ROUTINE(open_job, 1), ROUTINE(is_open, 1),
        ROUTINE(start, 4),   ROUTINE(poll_job, 1), ROUTINE(cancel, 1),
        ROUTINE(outcome, 1), ROUTINE(tables, 1),   {NULL, NULL, 0}};
    R_registerRoutines(package, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(package, FALSE);
}

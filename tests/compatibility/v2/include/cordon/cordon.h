/* libcordon: runs scenarios inside another program. The Python and R packages are built on it.
 *
 *     cordon_job* job = cordon_job_open(&request);
 *     cordon_job_start_run(job);
 *     while (cordon_job_poll(job, 0.1, NULL) == CORDON_JOB_BUSY) { ... }
 *     ... cordon_job_table(job, 0), or cordon_job_error(job) ...
 *     cordon_job_close(job);
 *
 * - The rules for structs and text in <cordon/abi/base.h> hold here too. This interface has its own
 *   version, and grows only by further functions, fields and constants.
 * - A job does one task at a time, on threads of its own, and has none between tasks. So it may be
 *   used after a fork, unless a task was under way.
 * - One thread at a time may use a job, except that any may cancel it. Jobs are independent.
 * - The library prints nothing, handles no signal, calls nothing back, and reads no environment
 *   variable. It finds the shipped plugins beside itself.
 * - All that is passed in is copied. Unless it is taken, all that is returned belongs to the job,
 *   and lasts until the job's next task or its closing. During a task, until `cordon_job_poll` has
 *   told of its end, the functions that return it give null.
 * - `job` must not be null, unless stated. No function fails by itself: a fault, also in the
 *   arguments of a task, shows in the state that `cordon_job_poll` gives.
 */
#ifndef CORDON_CORDON_H
#define CORDON_CORDON_H

#include <cordon/abi/table.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As in the library's name, libcordon.so.1. */
#define CORDON_API_VERSION 1

typedef struct cordon_job cordon_job;

/* What `cordon_request.scenario` holds. */
enum {
    CORDON_SCENARIO_FILE = 0, /* The path of a YAML file. */
    CORDON_SCENARIO_YAML = 1, /* Its text. */
    CORDON_SCENARIO_JSON = 2  /* The same tree, made by a program. Errors name keys, not lines. */
};

/* Every field but `size` may be zero. Each list ends with a null pointer. */
typedef struct cordon_request {
    uint32_t size;
    uint32_t scenario_format; /* One of CORDON_SCENARIO_*. An unknown one is refused. */
    const char* scenario;
    /* A JSON object of paths and values, such as {"model.r0": 3}. They replace the scenario's. */
    const char* changes;
    /* Each stands in for the file that has its name. Errors count its rows from 1. Of a column,
     * only the type, the name and the cells are read. */
    const cordon_table* const* tables;
    /* Where relative paths start. By default, the current folder at the opening. */
    const char* folder;
    const char* data_dir;
    /* Folders or libraries. Each new library is first tried in a `cordon` process of its own. */
    const char* const* plugin_path;
    /* Entries NAME=VALUE, such as `environ`, which mean what they do to the `cordon` program. */
    const char* const* environment;
    /* From `cordon_job_checksum`. The job is refused if its inputs have changed since. */
    const char* checksum;
    size_t threads; /* By default, every core. No result depends on it. */
} cordon_request;

/* How a job's last task stands. */
typedef int32_t cordon_job_state;
enum {
    CORDON_JOB_DONE = 0,    /* Some rows may have failed; a warning then says so. */
    CORDON_JOB_REFUSED = 1, /* The input is at fault. */
    CORDON_JOB_FAILED = 2,  /* A plugin, the disk or the memory is. */
    CORDON_JOB_CANCELLED = 3,
    CORDON_JOB_BUSY = 4
};

typedef struct cordon_job_failure {
    uint32_t size;
    uint32_t flags;      /* None yet. */
    const char* message; /* All of the below, as the `cordon` program prints it. */
    const char* place;   /* A file, a table, or the path of a key. May be empty. */
    size_t line;         /* From 1, or 0 if there is none. For a table, the row. */
    size_t column;
    const char* cause;
    const char* remedy;
} cordon_job_failure;

/* Cordon's own, such as "1.1.0". Any thread may ask, and the text lasts for ever. */
const char* cordon_version(void);

/* Reads nothing yet: a fault in the request shows in the first task. Null if out of memory. */
cordon_job* cordon_job_open(const cordon_request* request);
/* Cancels any task, and waits for its end. `job` may be null. */
void cordon_job_close(cordon_job* job);

/* Each of these cancels any task and waits for its end, starts its own, and returns. */

/* Checks the scenario without running it. If an input is not at hand, the text says which. */
void cordon_job_start_check(cordon_job* job);
/* Runs the study. Its tables are those of the CSV files that `cordon run` writes. */
void cordon_job_start_run(cordon_job* job);
/* After a run: writes a result folder. `cordon_job_table` still gives the run's tables. */
void cordon_job_start_save(cordon_job* job, const char* folder, uint32_t flags);
enum { CORDON_SAVE_NO_REPORT = 1 };
/* After a run: makes the report, one HTML page, for `cordon_job_text`. The tables stay too. */
void cordon_job_start_report(cordon_job* job);
/* Loads the scenario's model, policies and objectives, to be run with other values at `paths`.
 * That list ends with a null pointer. */
void cordon_job_start_simulator(cordon_job* job, const char* const* paths);
/* After that: simulates each row of `points`. Its columns go by their names, if those are the paths
 * or their last parts; by their order, if they have none or only count, as V1 and V2 do. Other
 * names are refused. The one table has a row a point, with the metrics, the objectives and `error`;
 * or else the trajectories, whose column `point` counts from 0. */
void cordon_job_start_points(cordon_job* job, const cordon_table* points, uint32_t flags);
enum { CORDON_POINTS_TRAJECTORIES = 1 };
/* Gives a table of the plugins; or, unless `id` is null, of that one's settings and variables. */
void cordon_job_start_plugins(cordon_job* job, const char* id);

/* Waits for the task's end, but no longer than `seconds`. Unless `progress` is null, it gets the
 * share that is done, which stays 0 where that cannot be told. Later versions may add states:
 * every one but CORDON_JOB_BUSY is an end. */
cordon_job_state cordon_job_poll(cordon_job* job, double seconds, double* progress);
/* Asks the task to stop, and returns at once. The job can then take another. */
void cordon_job_cancel(cordon_job* job);

/* Null unless the last task was refused or failed. */
const cordon_job_failure* cordon_job_error(const cordon_job* job);
/* Null past the last. */
const cordon_table* cordon_job_table(const cordon_job* job, size_t index);
/* Makes that table the caller's, who may overwrite its numbers. A run's table is copied, since the
 * job still needs it. Any other is handed over: the job is left with one of no columns, and earlier
 * pointers to it must not be used. Null past the last table, or if out of memory. */
const cordon_table* cordon_job_take_table(cordon_job* job, size_t index);
/* Frees a table that was taken, or does nothing with null. Any thread may call it, at any time. */
void cordon_table_free(const cordon_table* table);
/* What the user should be told of the last task, however it ended. The columns are `severity`,
 * which is "warning" or "note", and `text`. */
const cordon_table* cordon_job_notes(const cordon_job* job);
/* Of the last task, if it gives one; else empty. */
const char* cordon_job_text(const cordon_job* job);
/* After a run, or once a simulator is loaded: a digest of the scenario, the data and the user's own
 * plugins. With it and the request, the job can be made again in another process. */
const char* cordon_job_checksum(const cordon_job* job);

#ifdef __cplusplus
}
#endif

#endif

/* Calls every function of the C library. Its arguments are the folder of this release's built
 * plugins, and one that it may write to. Its status is the number of checks that fail. */
#include <cordon/cordon.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

static int failures = 0;

static void check(int holds, int line) {
    if (!holds) {
        fprintf(stderr, "client.c:%d: this does not hold\n", line);
        ++failures;
    }
}
#define CHECK(condition) check((condition) != 0, __LINE__)

static cordon_job_state finish(cordon_job* job) {
    double progress = 0;
    cordon_job_state state = CORDON_JOB_BUSY;
    while (state == CORDON_JOB_BUSY) {
        state = cordon_job_poll(job, 0.1, &progress);
    }
    return state;
}

static const cordon_column* column_of(const cordon_table* table, const char* name) {
    for (size_t index = 0; table != NULL && index < table->column_count; ++index) {
        if (strcmp(table->columns[index]->name, name) == 0) {
            return table->columns[index];
        }
    }
    return NULL;
}

/* Whether a cell of the job's first table is near `value`. */
static int gives(const cordon_job* job, const char* name, size_t row, double value) {
    const cordon_table* const table = cordon_job_table(job, 0);
    const cordon_column* const column = column_of(table, name);
    return column != NULL && row < table->row_count &&
           fabs(column->numbers[row] / value - 1) < 1e-6;
}

/* The upper basin of basins.c drains at `speed` for 10 days. The table stands in for its pipes. */
static const char* const scenario =
    "parameters: {speed: 0.1}\n"
    "model: {plugin: basins, pipes: {file: pipes}, outflow: speed * x, lower: 2 * 3}\n"
    "metrics: {left: final(x.upper)}\n";
static const double from_upper[] = {-1, 1};
static const double from_lower[] = {0, 0};
static const cordon_column upper = {sizeof upper, .name = "from_upper", .numbers = from_upper};
static const cordon_column lower = {sizeof lower, .name = "from_lower", .numbers = from_lower};
static const cordon_column* const columns[] = {&upper, &lower};
static const cordon_table pipes = {sizeof pipes, .name = "pipes", .row_count = 2,
                                   .columns = columns, .column_count = 2};
static const cordon_table* const tables[] = {&pipes, NULL};

static void run_and_save(cordon_request request, const char* folder) {
    request.changes = "{\"parameters.speed\": 0.2}";
    cordon_job* const job = cordon_job_open(&request);
    cordon_job_start_check(job);
    CHECK(finish(job) == CORDON_JOB_DONE && cordon_job_error(job) == NULL);
    cordon_job_start_run(job);
    CHECK(finish(job) == CORDON_JOB_DONE && gives(job, "left", 0, exp(-2)));
    CHECK(column_of(cordon_job_notes(job), "severity") && column_of(cordon_job_notes(job), "text"));
    cordon_table_free(cordon_job_take_table(job, 0));
    cordon_job_start_report(job);
    CHECK(finish(job) == CORDON_JOB_DONE && strstr(cordon_job_text(job), "</html>"));
    cordon_job_start_save(job, folder, CORDON_SAVE_NO_REPORT);
    CHECK(finish(job) == CORDON_JOB_DONE && gives(job, "left", 0, exp(-2)));

    request.checksum = cordon_job_checksum(job);
    for (int changed = 0; changed < 2; ++changed) {
        request.changes = changed ? NULL : request.changes;
        cordon_job* const again = cordon_job_open(&request);
        cordon_job_start_run(again);
        CHECK(finish(again) == (changed ? CORDON_JOB_REFUSED : CORDON_JOB_DONE));
        cordon_job_close(again);
    }
    cordon_job_close(job);
}

static void simulate(cordon_request request) {
    const char* const paths[] = {"parameters.speed", NULL};
    const double speeds[] = {0.1, 0.3};
    const cordon_column speed = {sizeof speed, .name = "speed", .numbers = speeds};
    const cordon_column* const list = &speed;
    const cordon_table points = {sizeof points, .row_count = 2, .columns = &list,
                                 .column_count = 1};
    cordon_job* const job = cordon_job_open(&request);
    cordon_job_start_simulator(job, paths);
    CHECK(finish(job) == CORDON_JOB_DONE);
    cordon_job_start_points(job, &points, 0);
    cordon_job_cancel(job);
    const cordon_job_state stopped = finish(job);
    CHECK(stopped == CORDON_JOB_CANCELLED || stopped == CORDON_JOB_DONE);
    cordon_job_start_points(job, &points, 0);
    CHECK(finish(job) == CORDON_JOB_DONE && gives(job, "left", 1, exp(-3)));
    const cordon_table* const taken = cordon_job_take_table(job, 0);
    CHECK(cordon_job_table(job, 0)->column_count == 0 && cordon_job_take_table(job, 1) == NULL);
    cordon_job_start_points(job, &points, CORDON_POINTS_TRAJECTORIES);
    CHECK(finish(job) == CORDON_JOB_DONE && gives(job, "point", 21, 1) &&
          gives(job, "day", 21, 10));
    cordon_job_start_plugins(job, NULL);
    CHECK(finish(job) == CORDON_JOB_DONE && column_of(cordon_job_table(job, 0), "id"));
    cordon_job_start_plugins(job, "lockdown");
    CHECK(finish(job) == CORDON_JOB_DONE && column_of(cordon_job_table(job, 0), "help"));
    cordon_job_close(job);
    CHECK(fabs(column_of(taken, "left")->numbers[0] - exp(-1)) < 1e-6);
    cordon_table_free(taken);
}

/* The plugin learns the job's own limit, and refuses. */
static void refuse(cordon_request request) {
    const char* const environment[] = {"CORDON_MAX_GROUPS=1", NULL};
    request.environment = environment;
    cordon_job* const job = cordon_job_open(&request);
    cordon_job_start_run(job);
    CHECK(finish(job) == CORDON_JOB_REFUSED);
    const cordon_job_failure* const error = cordon_job_error(job);
    CHECK(error != NULL && error->line == 2 && error->column > 0 && *error->place != '\0' &&
          strstr(error->cause, "too many") && strcmp(error->remedy, "Allow 2.") == 0 &&
          strstr(error->message, error->cause));
    cordon_job_close(job);
}

int main(int count, char** arguments) {
    if (count != 3) {
        return 1;
    }
    const char* const plugin_path[] = {arguments[1], NULL};
    const cordon_request request = {sizeof request,   CORDON_SCENARIO_YAML,       scenario,
                                    .tables = tables, .plugin_path = plugin_path, .threads = 1};
    CHECK(strchr(cordon_version(), '.'));
    run_and_save(request, arguments[2]);
    simulate(request);
    refuse(request);
    cordon_job_close(NULL);
    return failures;
}

/* Runs a scenario, and prints the numbers in the first row of its results. */
#include <cordon/cordon.h>

#include <stdio.h>

int main(int argc, char** argv) {
    if (argc < 2 || argc > 3) {
        fputs("Usage: run SCENARIO ['{\"PATH\": VALUE}']\n", stderr);
        return 2;
    }
    const cordon_request request = {
        .size = sizeof(cordon_request), .scenario = argv[1], .changes = argv[2]};
    cordon_job* job = cordon_job_open(&request);
    if (job == NULL) {
        return 1;
    }
    cordon_job_start_run(job);
    double progress = 0;
    while (cordon_job_poll(job, 1, &progress) == CORDON_JOB_BUSY) {
        fprintf(stderr, "%.0f%%\n", 100 * progress);
    }

    const cordon_table* notes = cordon_job_notes(job);
    for (size_t row = 0; row < notes->row_count; ++row) {
        fprintf(stderr, "%s: %s\n", notes->columns[0]->texts[row], notes->columns[1]->texts[row]);
    }
    const cordon_job_failure* error = cordon_job_error(job);
    if (error != NULL) {
        fprintf(stderr, "%s\n", error->message);
        cordon_job_close(job);
        return 2;
    }
    const cordon_table* results = cordon_job_table(job, 0);
    for (size_t index = 0; results != NULL && index < results->column_count; ++index) {
        const cordon_column* column = results->columns[index];
        if (column->type == CORDON_COLUMN_NUMBER && results->row_count > 0) {
            printf("%s = %.17g\n", column->name, column->numbers[0]);
        }
    }
    cordon_job_close(job);
    return 0;
}

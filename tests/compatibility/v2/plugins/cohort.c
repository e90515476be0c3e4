/* A model with flows, an event, a diagnosis and the calendar. A share X of a population moves to Y
 * at `rate`, and each adds 2 to C. K accrues 3 a unit of time. On the date `campaign`, half of X
 * leave, each adding 4 to C, and K starts again from 1. `drain` empties X whatever it holds. */
#include <cordon/abi/calendar.h>
#include <cordon/abi/diagnosis.h>
#include <cordon/abi/flows.h>
#include <cordon/abi/plugin.h>

#include <stdlib.h>
#include <string.h>

enum { RATE, DRAIN, PEOPLE, CAMPAIGN };
enum { X, Y, C, K };

static const cordon_setting settings[] = {
    {sizeof(cordon_setting), .name = "rate", .help = "From X to Y", .default_number = 0.1},
    {sizeof(cordon_setting), .name = "drain", .help = "From X to Y too"},
    {sizeof(cordon_setting), .name = "people", .help = "In all", .default_number = 1000},
    {sizeof(cordon_setting), CORDON_TYPE_ANY, .name = "campaign", .help = "A date",
     .flags = CORDON_SETTING_REQUIRED}};

static const cordon_variable states[] = {{sizeof(cordon_variable), .name = "X"},
                                         {sizeof(cordon_variable), .name = "Y"},
                                         {sizeof(cordon_variable), .name = "C"},
                                         {sizeof(cordon_variable), .name = "K"}};
static const cordon_variable output = {sizeof output, CORDON_VARIABLE_FIXED, .name = "per_year"};
static const cordon_flow transitions[] = {
    {sizeof(cordon_flow), CORDON_FLOW_PEOPLE, .name = "X -> Y", .from = X, .to = Y},
    {sizeof(cordon_flow), CORDON_FLOW_COUNTER, .name = "-> C", .from = CORDON_OUTSIDE, .to = C,
     .counted = 0},
    {sizeof(cordon_flow), CORDON_FLOW_STEADY, .name = "-> K", .from = CORDON_OUTSIDE, .to = K}};

typedef struct {
    double campaign;
    double per_year;
    cordon_variable parameters[CAMPAIGN];
    cordon_layout layout;
} Cohort;

static cordon_status start(void* self, const cordon_batch* batch, size_t lane, double* y) {
    (void)self;
    y[X * batch->lanes + lane] = 1;
    return CORDON_OK;
}

static double moving(const cordon_batch* batch, size_t lane) {
    const double* const p = batch->parameters + lane;
    return p[RATE * batch->lanes] * batch->states[X * batch->lanes + lane] +
           p[DRAIN * batch->lanes];
}

static cordon_status derivatives(void* self, const cordon_batch* batch, double* dy) {
    (void)self;
    for (size_t lane = 0; lane < batch->lanes; ++lane) {
        dy[X * batch->lanes + lane] = -moving(batch, lane);
        dy[Y * batch->lanes + lane] = moving(batch, lane);
        dy[C * batch->lanes + lane] = 2 * moving(batch, lane);
        dy[K * batch->lanes + lane] = 3;
    }
    return CORDON_OK;
}

static cordon_status rates(void* self, const cordon_batch* batch, double* out) {
    (void)self;
    for (size_t lane = 0; lane < batch->lanes; ++lane) {
        out[lane] = moving(batch, lane);
        out[batch->lanes + lane] = 2;
        out[2 * batch->lanes + lane] = 3;
    }
    return CORDON_OK;
}

static cordon_status outputs(void* self, const cordon_batch* batch, double* out) {
    for (size_t lane = 0; lane < batch->lanes; ++lane) {
        out[lane] = ((Cohort*)self)->per_year;
    }
    return CORDON_OK;
}

static cordon_status update(void* self, const cordon_batch* batch, size_t lane, double* next_time) {
    if (batch->time[lane] < ((Cohort*)self)->campaign) {
        *next_time = ((Cohort*)self)->campaign;
    }
    return CORDON_OK;
}

static cordon_status fire(void* self, const cordon_batch* batch, size_t lane,
                          const cordon_event_sink* sink, const char** name) {
    if (batch->memory[lane] == 0 && batch->time[lane] >= ((Cohort*)self)->campaign) {
        batch->memory[lane] = 1;
        sink->move(sink->self, X, CORDON_OUTSIDE, batch->states[X * batch->lanes + lane] / 2);
        sink->count(sink->self, C, 4);
        sink->set(sink->self, K, 1);
        *name = "campaign";
    }
    return CORDON_OK;
}

static const char* explain(void* self, const cordon_batch* batch, size_t lane, uint32_t symptom,
                           size_t row) {
    (void)self;
    const int drains = batch->parameters[DRAIN * batch->lanes + lane] > 0;
    return drains && symptom == CORDON_SYMPTOM_BELOW_MINIMUM && row == X ? "Close the drain."
                                                                         : NULL;
}

static const char* unread_name(void* self, size_t index) {
    (void)self;
    return index == 0 ? "spare_part" : NULL;
}

static const void* extension(void* self, const char* id) {
    static const cordon_flows flows = {sizeof flows, CORDON_FLOWS_SHARES, .items = transitions,
                                       .count = 3,   .rates = rates,      .population = "people"};
    static const cordon_events events = {sizeof events, .fire = fire};
    static const cordon_diagnosis diagnosis = {sizeof diagnosis, .explain = explain,
                                               .unread_name = unread_name};
    (void)self;
    if (strcmp(id, CORDON_EXTENSION_FLOWS) == 0) {
        return &flows;
    }
    if (strcmp(id, CORDON_EXTENSION_EVENTS) == 0) {
        return &events;
    }
    return strcmp(id, CORDON_EXTENSION_DIAGNOSIS) == 0 ? &diagnosis : NULL;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    const cordon_calendar* const calendar = host->extension(host->self, CORDON_EXTENSION_CALENDAR);
    if (strcmp(calendar->unit, "week") != 0) {
        host->log(host->self, CORDON_LOG_ERROR, NULL, "this model counts weeks");
        return CORDON_REFUSED;
    }
    Cohort* const cohort = malloc(sizeof *cohort);
    if (cohort == NULL) {
        return CORDON_FAILED;
    }
    cohort->campaign = calendar->time_of(calendar->self, values->items[CAMPAIGN]->number);
    cohort->per_year = calendar->per_year;
    for (size_t row = 0; row < CAMPAIGN; ++row) {
        cohort->parameters[row] =
            (cordon_variable){sizeof(cordon_variable), .name = settings[row].name,
                              .value = values->items[row]->number};
    }
    cohort->layout = (cordon_layout){sizeof(cordon_layout),
                                     CORDON_LAYOUT_ANY_TIME_UNIT,
                                     .parameters = {cohort->parameters, CAMPAIGN},
                                     .states = {states, 4},
                                     .outputs = {&output, 1},
                                     .memory_count = 1,
                                     .horizon = 5};
    instance->self = cohort;
    instance->destroy = free;
    instance->extension = extension;
    instance->layout = &cohort->layout;
    instance->start = start;
    instance->evaluate = derivatives;
    instance->outputs = outputs;
    instance->update = update;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {
        CORDON_ABI_VERSION,   sizeof plugin,      CORDON_KIND_DYNAMIC_MODEL, .id = "cohort",
        .settings = settings, .setting_count = 4, .create = create};
    return &plugin;
}

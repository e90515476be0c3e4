/* Exponential decay, with the one fault or oddity that the macro FAULT names. */
#include <cordon/abi/plugin.h>

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef FAULT
#define FAULT "none"
#endif

static int has(const char* fault) { return strcmp(FAULT, fault) == 0; }

/* Every struct is followed by bytes that are not zero. Its `size` takes them in, as a later
 * release's fields; or leaves out its own last fields, as an earlier release would. */
#define PADDED(Type)                                                                               \
    struct {                                                                                       \
        Type known;                                                                                \
        unsigned char later[24];                                                                   \
    }
#define LATER {0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff}

static PADDED(cordon_setting) settings[] = {
    {{.size = sizeof settings[0], .name = "rate", .help = "Rate of decay", .default_number = 0.1},
     LATER},
    {{.size = sizeof settings[0], .name = "x0", .help = "Start", .default_number = 2}, LATER}};

typedef struct {
    PADDED(cordon_variable) parameters[2];
    cordon_layout layout;
} Decay;

static const cordon_variable state = {sizeof state, .name = "x"};
static const cordon_variable metric = {sizeof metric, .name = "left", .expression = "final(x)"};

static void hang(void) {
    for (;;) {
        pause();
    }
}

__attribute__((constructor)) static void on_load(void) {
    if (has("load_crash")) {
        raise(SIGSEGV);
    }
    if (has("load_exit")) {
        _exit(0);
    }
}

static cordon_status start(void* self, const cordon_batch* batch, size_t lane, double* x) {
    x[has("wrong_lane") ? 0 : lane] = batch->parameters[batch->lanes + lane];
    (void)self;
    return CORDON_OK;
}

static cordon_status evaluate(void* self, const cordon_batch* batch, double* dx) {
    static int calls = 0;
    if (has("crash")) {
        raise(SIGSEGV);
    }
    if (has("hang")) {
        hang();
    }
    const double drift = has("stateful") ? ++calls : 0;
    for (size_t lane = 0; lane < (has("unwritten") ? 1 : batch->lanes) && !has("forgotten");
         ++lane) {
        const double rate = batch->parameters[has("leaky") ? 0 : lane];
        dx[lane] = has("nan") ? NAN : drift - rate * batch->states[lane];
    }
    if (has("overrun")) {
        dx[batch->lanes] = 0;
    }
    (void)self;
    return CORDON_OK;
}

static const void* extension(void* self, const char* id) {
    (void)self;
    return strcmp(id, "org.example.jacobian/1") == 0 ? &state : NULL;
}

#ifdef UNDEFINED_SYMBOL
void never_defined(void);
#endif

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
#ifdef UNDEFINED_SYMBOL
    never_defined();
#endif
    Decay* const decay = malloc(sizeof *decay);
    if (decay == NULL || host->extension(host->self, "org.example.random/1") != NULL) {
        free(decay);
        return CORDON_FAILED;
    }
    memset(decay, 0xff, sizeof *decay);
    for (size_t row = 0; row < 2; ++row) {
        decay->parameters[row].known = (cordon_variable){.size = sizeof decay->parameters[0],
                                                         .name = settings[row].known.name,
                                                         .value = values->items[row]->number};
    }
    decay->layout = (cordon_layout){.size = sizeof(cordon_layout),
                                    .parameters = {&decay->parameters[0].known, 2},
                                    .states = {&state, 1},
                                    .metrics = {&metric, 1}};
    if (has("shorter")) {
        decay->layout.size = offsetof(cordon_layout, indicator_count);
        decay->layout.indicator_count = 99;
    }
    instance->self = decay;
    instance->destroy = free;
    instance->extension = extension;
    instance->layout = &decay->layout;
    instance->start = start;
    instance->evaluate = evaluate;
    return CORDON_OK;
}

static const void* fatal_extension(void* self, const char* id) {
    (void)self;
    (void)id;
    abort();
}

#ifdef NO_ENTRY
#define cordon_entry misspelt_entry
#endif

const cordon_plugin* cordon_entry(void) {
    static PADDED(cordon_plugin) plugin = {{.kind = CORDON_KIND_DYNAMIC_MODEL,
                                            .version = "1",
                                            .summary = "Exponential decay.",
                                            .settings = &settings[0].known,
                                            .setting_count = 2,
                                            .create = create},
                                           LATER};
    plugin.known.abi_version = CORDON_ABI_VERSION + has("other_abi");
    plugin.known.size = has("shorter") ? offsetof(cordon_plugin, extension) : sizeof plugin;
    plugin.known.id = has("duplicate") ? "sird_social" : FAULT;
    plugin.known.extension = has("shorter") ? fatal_extension : extension;
    return &plugin.known;
}

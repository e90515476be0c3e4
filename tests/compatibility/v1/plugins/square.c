/* An objective, as a later release might build it: its descriptor is longer, it asks for an
 * extension that no host has, and it offers one that none knows. */
#include <cordon/abi/plugin.h>

#include <string.h>

static const cordon_variable scored = {sizeof scored, .name = "scored", .expression = "left"};
static const cordon_layout layout = {sizeof layout, .signals = {&scored, 1}};

static cordon_status loss(void* self, const cordon_batch* batch, double* out) {
    (void)self;
    for (size_t lane = 0; lane < batch->lanes; ++lane) {
        out[lane] = batch->inputs[lane] * batch->inputs[lane];
    }
    return CORDON_OK;
}

static const void* offer(void* self, const char* id) {
    (void)self;
    return strcmp(id, "org.example.gradient/1") == 0 ? &scored : NULL;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    (void)values;
    instance->layout = &layout;
    instance->evaluate = loss;
    instance->extension = offer;
    return host->extension(host->self, "org.example.clock/1") == NULL ? CORDON_OK : CORDON_FAILED;
}

const cordon_plugin* cordon_entry(void) {
    static const struct {
        cordon_plugin known;
        double later[64];
    } plugin = {{CORDON_ABI_VERSION, sizeof plugin, CORDON_KIND_OBJECTIVE, .id = "square",
                 .create = create, .extension = offer},
                {0}};
    return &plugin.known;
}

/* An extension of a dynamic model's instance, with which it points its user to what is at fault. */
#ifndef CORDON_ABI_DIAGNOSIS_H
#define CORDON_ABI_DIAGNOSIS_H

#include <cordon/abi/batch.h>

#define CORDON_EXTENSION_DIAGNOSIS "org.cordon.diagnosis/1"

/* Why the host gives up a run. Later hosts may add symptoms. `row` is 0 unless it is named. */
enum {
    CORDON_SYMPTOM_BELOW_MINIMUM = 1,    /* The state `row` falls below its minimum. */
    CORDON_SYMPTOM_NOT_FINITE = 2,       /* The state `row` explodes or turns NaN. */
    CORDON_SYMPTOM_STIFF = 3,            /* The solver has used up its steps. */
    CORDON_SYMPTOM_ENDLESS_SWITCHING = 4 /* The indicator `row` rises again and again. */
};

/* Owned by the instance, whose `self` the functions take. Each is optional, and cannot fail. The
 * text that it returns stays the instance's, and must last until the host next calls that. */
typedef struct cordon_diagnosis {
    uint32_t size;
    uint32_t flags; /* None yet. */
    /* Whole sentences on one line that name the cause and a remedy, or null if the model knows
     * none. `batch` stands at the start of the step or the day on which `lane` failed. */
    const char* (*explain)(void* self, const cordon_batch* batch, size_t lane, uint32_t symptom,
                           size_t row);
    /* The names that the user has defined and the equations never read, one for each `index`, and
     * then null. The host reports those that no other expression of the scenario reads either. */
    const char* (*unread_name)(void* self, size_t index);
} cordon_diagnosis;

#endif

/* Versions, statuses and the rules that hold for the whole ABI.
 *
 * - Every struct starts with its `size` in bytes, as its writer compiled it. Structs grow only by
 *   appended fields, for which zero means "not given". A reader ignores fields that it does not
 *   know, and touches no field past `size`.
 * - In a plain array of structs, the first element's `size` is the distance between elements.
 * - Text is UTF-8 and ends in a zero byte. A null pointer stands for empty text.
 * - No exception, long jump or allocation crosses: who allocates, frees.
 * - Flags, and constants in fields, that a reader does not know are ignored unless stated.
 * - An instance's extension is called as the instance is: by one thread at a time. A host's is
 *   called as `cordon_host` is: from inside a call that the host made, on that thread.
 */
#ifndef CORDON_ABI_BASE_H
#define CORDON_ABI_BASE_H

#include <stddef.h>
#include <stdint.h>

/* Changes only when a plugin built for one version cannot work with a host of another. */
#define CORDON_ABI_VERSION 1

/* A function that fails first logs why, with `cordon_host.log` at CORDON_LOG_ERROR. */
typedef int32_t cordon_status;
enum {
    CORDON_OK = 0,
    CORDON_REFUSED = 1, /* The user's input is at fault. */
    CORDON_FAILED = 2   /* The input was sound, but the work could not be done. */
};

/* Looks up an extension by an id such as "org.example.jacobian/1". Returns null if it is unknown,
 * or else a struct that the id defines and that lives as long as `self`. */
typedef const void* (*cordon_extension_fn)(void* self, const char* id);

#endif

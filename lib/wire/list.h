/* A list of entries that goes on in a further TLV of the same type whenever one is full. */
#ifndef LIB_WIRE_LIST_H
#define LIB_WIRE_LIST_H

#include "lib/wire/octets.h"

/* To start, set `out`. Nothing else may be written to it between the entries of a list. */
struct list_writer {
    struct writer *out;
    size_t mark; /* of the open TLV; 0 if there is none */
    uint8_t type;
    uint16_t topology; /* if not 0, each TLV begins with it */
};

/* False, with nothing written, if there is no room. */
bool list_add(struct list_writer *list, uint8_t type, uint16_t topology, struct reader entry);
bool list_add_number(struct list_writer *list, uint8_t type, uint64_t number, size_t length);

#endif

/* A router's SRv6 locators, which decide whether its SIDs count (RFC 9352 7 and 8). */
#ifndef CLI_SHOW_DECODE_LOCATORS_H
#define CLI_SHOW_DECODE_LOCATORS_H

#include "lib/db/lsdb.h"

enum {
    ANY_TOPOLOGY = UINT16_MAX /* for a link whose TLV names none */
};

struct locator {
    struct prefix prefix;
    uint16_t topology;
    uint8_t algorithm;
};

/* Zeroed at first; end with VEC_FREE. */
typedef VEC(struct locator) locator_vec;

/* Replaces them with those of all the node's fragments, but for the ones that routers ignore. */
void locators_read(locator_vec *locators, const struct node *node);
bool locators_have(const locator_vec *locators, struct locator locator);
/* Whether one of this topology and algorithm holds the address `sid.prefix`. */
bool locators_cover(const locator_vec *locators, struct locator sid);

#endif

/* Two sources made alike in what they can show, so that what one cannot is no difference. */
#ifndef CLI_COMPARE_COMPARABLE_H
#define CLI_COMPARE_COMPARABLE_H

#include "cli/input/source.h"

/*
 * Each gets the other's blind spots. A router with a made-up system ID gets the true one of its
 * namesake, and links lose their attributes if one source shows none.
 */
void make_comparable(struct data_source *a, struct data_source *b, enum which_parts parts);

#endif

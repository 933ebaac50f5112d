/*
 * TLVs as they were sent, for `show database --detail`: no rule is applied and nothing is joined.
 *
 * Each becomes an item: {"type", "name", its fields, and a list of further items if it has any}.
 * One that is unknown has "hex"; one that is malformed has "malformed" too.
 */
#ifndef CLI_SHOW_DECODE_DECODE_H
#define CLI_SHOW_DECODE_DECODE_H

#include "common/report/report.h"
#include "lib/wire/app.h"

json_t *decode_tlvs(struct reader tlvs);
void put_mask(json_t *item, const struct app_mask *mask);

/* A list of items as indented lines. */
cell_format cell_outline;

#endif

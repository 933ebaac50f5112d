/* One router's settings, through the sender and into the test database as router 1. */
#ifndef TESTS_SUPPORT_SENDING_H
#define TESTS_SUPPORT_SENDING_H

#include "lib/isis/settings.h"
#include "lib/te/send.h"
#include "tests/support/readings.h"

/* One point-to-point interface with TE, towards router 2. Each call replaces the last. */
struct settings *one_link_settings(enum stage stage);
struct te_profile *add_override(struct link_te *te, struct app_set apps);
void give(struct te_profile *profile, enum attribute attribute, double number);
/* Adds `count` SRLGs from `first` on. */
void give_srlgs(struct te_profile *profile, uint32_t first, uint32_t count);
/* The identifiers in a notation of sub-TLVs. */
struct link_ids ids_of(const char *notation);

/* What settings_check reports, as "error:KEY warning:KEY". */
const char *problems_of(const struct settings *settings);
const char *last_problem(void);

struct sent {
    unsigned left_out;
    size_t fragments;
    struct reader first_fragment;
};

/* Packs the entries into LSPs of `lsp_size`, stores them, and frees the entries. */
struct sent store_entries(struct entries *entries, size_t lsp_size);
struct sent send_one_link(const struct settings *settings, struct link_ids ids, uint16_t topology);

/* The same in another type of TLV. As a bundle member, its number is 7. */
struct sent send_link_as(const struct settings *settings, struct link_ids ids, uint16_t topology,
                         enum link_kind kind, struct prefix router_id);

#endif

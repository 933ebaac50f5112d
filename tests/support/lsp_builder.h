/*
 * Octets, LSPs and a database for tests, written out without the library's encoder.
 *
 * The notation is hex, in which spaces and dots mean nothing. `{ }` puts a length octet before its
 * contents, and `22[ ]` a decimal type and a length: "137[7231]" is 89 02 72 31.
 */
#ifndef TESTS_SUPPORT_LSP_BUILDER_H
#define TESTS_SUPPORT_LSP_BUILDER_H

#include "lib/base/text.h"
#include "lib/db/database.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* A test that starts with an empty database, and whose octets are freed after it. */
#define TEST(name) cmocka_unit_test_setup_teardown(name, start_afresh, start_afresh)
#define TEST_FUNCTION(name) static void name(void **state __attribute__((unused)))

#define R2 " 0000.0000.0002.00 "
#define R3 " 0000.0000.0003.00 "
#define IPV4_IDS " 6[c0000200] 8[c0000201] "
#define IPV6_A " 20010db8 00000000 00000000 0000000a "
#define IPV6_B " 20010db8 00000000 00000000 0000000b "
/* One link to router 2, and its SRLG TLVs. */
#define LINK(sub_tlvs) " 22[" R2 "00000a {" IPV4_IDS sub_tlvs "}] "
#define LEGACY_SRLGS(values) " 138[" R2 "01 c0000200 c0000201 " values "] "
#define APP_SRLGS(masks, values) " 238[" R2 masks " {" IPV4_IDS "} " values "] "
/* Bandwidths, as IEEE singles in octets per second. */
#define GIGABIT " 4cee6b28 "
#define TEN_GIGABITS " 4e9502f9 "
#define EIGHT_GIGABIT_RATES GIGABIT GIGABIT GIGABIT GIGABIT GIGABIT GIGABIT GIGABIT GIGABIT

extern struct database database;
extern struct lsdb *const level_2;

int start_afresh(void **state);

/* Both give an allocation of the exact size, so that a sanitizer sees any read past the end. */
PRINTF_LIKE(1, 2) struct reader hex(const char *format, ...);
struct reader copy_of(const void *octets, size_t length);
struct tlv tlv_of(const char *notation);

const char *hex_text(struct reader octets);
#define assert_octets(octets, notation)                                                            \
    assert_string_equal(hex_text(octets), hex_text(hex("%s", notation)))

struct lsp_header {
    lsp_id id;
    bool level_1;
    bool purge;
    uint8_t flags; /* beside the type bits */
    uint32_t sequence;
};

struct pdu lsp_pdu(struct lsp_header header, struct reader tlvs);
void store_lsp(struct lsp_header header, struct reader tlvs);
/* A router's fragment at level 2. */
PRINTF_LIKE(3, 4) void put_lsp(system_id router, uint8_t fragment, const char *format, ...);
uint32_t router_index(system_id router);

static inline lsp_id router_lsp(system_id router, uint8_t fragment)
{
    return lsp_id_of(node_of(router, 0), fragment);
}

struct text {
    char at[8192];
};

PRINTF_LIKE(2, 3) void text_add(struct text *text, const char *format, ...);

/*
 * Runs `trial` once for each seed from 1, each time afresh. A failure prints its seed.
 * ASLAD_SEEDS_TIMES in the environment multiplies the count.
 */
void for_each_seed(unsigned count, void (*trial)(void));
uint32_t random_below(uint32_t limit);
bool one_in(uint32_t count);

#endif

#include "tests/support/lsp_builder.h"

#include "lib/base/hash.h"

#include <stdio.h>

struct database database;
struct lsdb *const level_2 = &database.levels[1];

static VEC(void *) allocations;
static uint64_t random_state;
static unsigned running_seed;

static void forget_everything(void)
{
    VEC_EACH (void *, allocation, &allocations)
        free(*allocation);
    VEC_FREE(&allocations);
    database_free(&database);
    database_init(&database, 1);
}

int start_afresh(void **state)
{
    (void)state;
    if (running_seed)
        print_error("the seed was %u\n", running_seed);
    running_seed = 0;
    forget_everything();
    return 0;
}

static void *allocate(size_t size)
{
    void *memory = malloc(size ? size : 1);
    if (!memory || !VEC_ADD(&allocations, memory))
        abort();
    return memory;
}

struct reader copy_of(const void *octets, size_t length)
{
    void *copy = allocate(length);
    if (length)
        memcpy(copy, octets, length);
    return reader_of(copy, length);
}

static struct reader parse(const char *format, va_list arguments)
{
    struct text notation;
    uint8_t octets[sizeof notation.at];
    size_t open[8] = {0};
    size_t depth = 0;
    size_t used = 0;
    assert_true(vsnprintf(notation.at, sizeof notation.at, format, arguments) <
                (int)sizeof notation.at);
    for (const char *at = notation.at; *at; at++) {
        size_t digits = strspn(at, "0123456789abcdef");
        if (digits && at[digits] == '[') {
            octets[used++] = (uint8_t)strtoul(at, NULL, 10);
            at += digits - 1;
        } else if (digits) {
            assert_int_equal(digits % 2, 0);
            octets[used++] = (uint8_t)strtoul((char[]){at[0], at[1], '\0'}, NULL, 16);
            at++;
        } else if (*at == '[' || *at == '{') {
            open[depth++] = used++;
        } else if ((*at == ']' || *at == '}') && depth > 0) {
            size_t length = used - open[--depth] - 1;
            assert_in_range(length, 0, 255);
            octets[open[depth]] = (uint8_t)length;
        } else {
            assert_true(*at == ' ' || *at == '.');
        }
    }
    assert_int_equal(depth, 0);
    return copy_of(octets, used);
}

struct reader hex(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct reader octets = parse(format, arguments);
    va_end(arguments);
    return octets;
}

struct tlv tlv_of(const char *notation)
{
    struct reader whole = hex("%s", notation);
    return (struct tlv){whole.at[0], reader_of(whole.at + 2, whole.left - 2)};
}

const char *hex_text(struct reader octets)
{
    char *text = allocate(2 * octets.left + 1);
    text[0] = '\0';
    for (size_t i = 0; i < octets.left; i++)
        snprintf(text + 2 * i, 3, "%02x", octets.at[i]);
    return text;
}

struct pdu lsp_pdu(struct lsp_header header, struct reader tlvs)
{
    struct reader fixed = hex("831b0100 %02x 010000 %04zx %04x %016llx %08x 0001 %02x",
                              header.level_1 ? 18 : 20, 27 + tlvs.left, header.purge ? 0 : 1200,
                              (unsigned long long)header.id, header.sequence, header.flags | 3);
    uint8_t *whole = allocate(fixed.left + tlvs.left);
    memcpy(whole, fixed.at, fixed.left);
    if (tlvs.left)
        memcpy(whole + fixed.left, tlvs.at, tlvs.left);
    struct pdu pdu;
    assert_int_equal(pdu_parse(reader_of(whole, fixed.left + tlvs.left), &pdu), DROP_NONE);
    return pdu;
}

void store_lsp(struct lsp_header header, struct reader tlvs)
{
    struct pdu pdu = lsp_pdu(header, tlvs);
    assert_true(lsdb_store(&database.levels[!header.level_1], lsp_new(&pdu, 0)));
}

void put_lsp(system_id router, uint8_t fragment, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    store_lsp((struct lsp_header){.id = router_lsp(router, fragment)}, parse(format, arguments));
    va_end(arguments);
}

uint32_t router_index(system_id router)
{
    uint32_t index = lsdb_find_node(level_2, node_of(router, 0));
    assert_int_not_equal(index, NO_INDEX);
    return index;
}

void text_add(struct text *text, const char *format, ...)
{
    size_t used = strlen(text->at);
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text->at + used, sizeof text->at - used, format, arguments);
    va_end(arguments);
    assert_true(used + (size_t)length < sizeof text->at);
}

void for_each_seed(unsigned count, void (*trial)(void))
{
    const char *times = getenv("ASLAD_SEEDS_TIMES");
    count *= times ? (unsigned)strtoul(times, NULL, 10) : 1;
    for (running_seed = 1; running_seed <= count; running_seed++) {
        random_state = (uint64_t)running_seed << 32;
        trial();
        forget_everything();
    }
    running_seed = 0;
}

uint32_t random_below(uint32_t limit)
{
    return (uint32_t)(hash_number(0, random_state++) % limit);
}

bool one_in(uint32_t count)
{
    return random_below(count) == 0;
}

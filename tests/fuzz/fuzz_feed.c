/*
 * Any LSPs through BGP-LS. Every message is well framed and fits, nothing is withdrawn that was
 * not announced or announced twice alike, and the changes add up to what a fresh session is sent.
 */
#include "cli/bgp_ls/feed.h"
#include "lib/base/hash.h"
#include "tests/fuzz/lsp_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    UNREACH = 15,
    MAX_LENGTH = 1024, /* small, so that inputs can overrun it */
};

struct route {
    uint64_t nlri;
    uint64_t attribute; /* 0 once it is withdrawn */
};

typedef VEC(struct route) mirror_vec;

static uint64_t digest_of_tlvs(struct reader tlvs)
{
    struct reader in = tlvs;
    for (uint16_t last = 0; in.left;) {
        uint16_t type = read_u16(&in);
        read_block(&in, read_u16(&in));
        require(!in.failed && type >= last);
        last = type;
    }
    return hash_octets(0, tlvs.at, tlvs.left);
}

static void remember(mirror_vec *mirror, struct reader nlri, uint64_t attribute)
{
    uint64_t key = digest_of_tlvs(nlri);
    VEC_EACH (struct route, route, mirror) {
        if (route->nlri == key) {
            require(route->attribute != attribute);
            route->attribute = attribute;
            return;
        }
    }
    require(attribute && VEC_ADD(mirror, (struct route){key, attribute}));
}

static struct reader read_attribute(struct reader *in, uint8_t *type)
{
    bool is_long = read_u8(in) & 0x10;
    *type = read_u8(in);
    return read_block(in, read_number(in, is_long ? 2 : 1));
}

/* The first attribute has the NLRI, and the last is that of BGP-LS. */
static void take_update(mirror_vec *mirror, struct reader in)
{
    uint8_t type;
    size_t length = read_u32(&in);
    require(length == in.left);
    struct reader nlri = read_attribute(&in, &type);
    read_u24(&nlri);
    if (type == UNREACH) {
        if (nlri.left)
            remember(mirror, nlri, 0);
        return;
    }
    read_counted(&nlri);
    read_u8(&nlri);
    struct reader last = {0};
    while (in.left)
        last = read_attribute(&in, &type);
    require(!in.failed && !nlri.failed);
    remember(mirror, nlri, digest_of_tlvs(last));
}

static void drain(struct feed *feed, mirror_vec *mirror)
{
    u8_vec output = {0};
    while (feed_has_work(feed))
        feed_write(feed, &output);
    for (struct reader in = reader_of(output.at, output.count); in.left;) {
        struct bgp_header header;
        require(bgp_read_header(in, MAX_LENGTH, &header).code == 0);
        struct reader message = read_block(&in, header.length);
        read_block(&message, BGP_HEADER_LENGTH);
        take_update(mirror, message);
    }
    VEC_FREE(&output);
}

static void ignore(const struct database *database, const struct ls_encoder *encoder,
                   const struct ls_omission *omission)
{
    (void)database, (void)encoder, (void)omission;
}

/* Takes the LSPs one by one, and returns a digest of what the peer holds after the last. */
static uint64_t run_session(const struct feed_settings *settings, struct reader lsps)
{
    struct feed feed;
    mirror_vec mirror = {0};
    uint64_t digest = 0;
    feed_begin(&feed, settings, &(struct bgp_path){.autonomous_system = 1}, MAX_LENGTH);
    drain(&feed, &mirror);
    for (struct lsp *lsp; (lsp = next_lsp(&lsps));) {
        feed_take_lsp(&feed, settings->database, lsp);
        drain(&feed, &mirror);
    }
    VEC_EACH (const struct route, route, &mirror)
        digest += route->attribute ? hash_number(route->nlri, route->attribute) : 0;
    VEC_FREE(&mirror);
    feed_free(&feed);
    return digest;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct database database;
    struct feed_settings settings = {&database,
                                     LEVEL_1_2,
                                     0,
                                     (enum rules)(size % RULES_COUNT),
                                     ignore,
                                     .reachable_only = size % 2,
                                     .root = node_of(1, 0)};
    database_init(&database, 1);
    uint64_t followed = run_session(&settings, reader_of(data, size));
    require(followed == run_session(&settings, reader_of(NULL, 0)));
    database_free(&database);
    return 0;
}

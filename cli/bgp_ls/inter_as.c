#include "cli/bgp_ls/inter_as.h"

#include "cli/bgp_ls/object.h"
#include "lib/wire/codes.h"

/* RFC 9346 3.2. The header is a router ID, a metric, the flags and the length of the sub-TLVs. */
enum {
    HEADER_LENGTH = 4 + 3 + 1 + 1,
    FLAG_DOMAIN_WIDE = 0x80,
    FLAG_LEAKED_DOWN = 0x40,
};

/* Empty if there is none. */
static struct reader remote_asbr(const struct link *link, enum family family)
{
    uint8_t type = family == FAMILY_IPV4 ? SUB_REMOTE_ASBR_IPV4 : SUB_REMOTE_ASBR_IPV6;
    struct reader id;
    bool is_there = find_link_sub_tlv(link, type, &id) && id.left == family_octets(family);
    return is_there ? id : reader_of(NULL, 0);
}

/* A border router repeats those of domain-wide scope, and they are not its links. */
static bool is_own(const struct node *node, const struct link *link)
{
    struct reader header = reader_of(link->parts[0].sub_tlvs.at - HEADER_LENGTH, HEADER_LENGTH);
    struct reader origin = read_block(&header, family_octets(FAMILY_IPV4));
    unsigned flags = read_u32(&header) & UINT8_MAX;
    if (flags & FLAG_LEAKED_DOWN)
        return false;
    return !(flags & FLAG_DOMAIN_WIDE) || readers_equal(origin, te_router_id(node, FAMILY_IPV4)) ||
           (find_link_sub_tlv(link, SUB_LOCAL_ASBR_IPV6, &origin) && origin.left &&
            readers_equal(origin, te_router_id(node, FAMILY_IPV6)));
}

const char *inter_as_obstacle(const struct ls_encoder *encoder, const struct link *link)
{
    /* An IGP Router-ID of 16 octets is for other protocols (RFC 9552 5.2.1.4). */
    if (link->remote_as == 0 || remote_asbr(link, FAMILY_IPV4).left == 0)
        return "is not sent: its far end needs an AS number and an IPv4 ASBR identifier";
    return is_own(encoder->node, link) ? NULL : "is not sent: it is leaked from another router";
}

void inter_as_describe(struct ls_encoder *encoder, const struct link *link)
{
    size_t mark = ls_tlv_begin(&encoder->nlri, LS_REMOTE_NODE);
    ls_write_number(&encoder->nlri, LS_AUTONOMOUS_SYSTEM, link->remote_as, 4);
    ls_write_tlv(&encoder->nlri, LS_IGP_ROUTER_ID, remote_asbr(link, FAMILY_IPV4));
    ls_tlv_end(&encoder->nlri, mark);
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (remote_asbr(link, family).left)
            ls_write_tlv(&encoder->attribute, LS_REMOTE_ROUTER_ID + family,
                         remote_asbr(link, family));
}

#include "cli/bgp_ls/settings.h"

#include "cli/base/complain.h"
#include "cli/bgp_ls/message.h"
#include "common/config/file.h"

#include <arpa/inet.h>
#include <errno.h>
#include <inttypes.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <strings.h>

enum {
    DEFAULT_PORT = 179,
    DEFAULT_HOLD_TIME = 90, /* RFC 4271 10 */
};

static bool take_number(const struct options *options, enum option_id id, uint32_t least,
                        uint32_t most, uint32_t *number)
{
    const char *text = options->text[id];
    return !text || whole_number_parse(text, least, most, number) ||
           REFUSE("--%s takes a number from %u to %u, not \"%s\"", option_table[id].name, least,
                  most, text);
}

/* Also as "1.10", for 65546 (RFC 5396). */
static bool as_parse(const char *text, uint32_t *number)
{
    static const char digits[] = "0123456789";
    size_t length = strspn(text, digits);
    if (text[length] != '.')
        return whole_number_parse(text, 0, UINT32_MAX, number);
    const char *rest = text + length + 1;
    unsigned long high = strtoul(text, NULL, 10);
    unsigned long low = strtoul(rest, NULL, 10);
    *number = (uint32_t)(high << 16 | low);
    return length && *rest && !rest[strspn(rest, digits)] && (high | low) <= UINT16_MAX;
}

static bool take_as(const struct options *options, enum option_id id, uint32_t *number)
{
    const char *text = options->text[id];
    return !text || (as_parse(text, number) && *number && *number != AS_TRANS) ||
           REFUSE("--%s takes an AS number from 1 to %u other than %d, not \"%s\"",
                  option_table[id].name, UINT32_MAX, AS_TRANS, text);
}

static bool take_endpoint(const struct options *options, enum option_id id, uint32_t port,
                          union endpoint *endpoint)
{
    const char *text = options->text[id];
    if (!text)
        return true;
    /* For IPv6 this takes a zone too, but for IPv4 it would take "10.1" as an address. */
    const struct addrinfo hints = {.ai_family = AF_INET6, .ai_flags = AI_NUMERICHOST};
    struct addrinfo *found;
    if (inet_pton(AF_INET, text, &endpoint->ipv4.sin_addr) == 1) {
        endpoint->ipv4.sin_family = AF_INET;
        endpoint->ipv4.sin_port = htons((uint16_t)port);
        return true;
    }
    if (getaddrinfo(text, NULL, &hints, &found) != 0)
        return REFUSE("--%s takes an IPv4 or IPv6 address, not \"%s\"", option_table[id].name,
                      text);
    memcpy(&endpoint->ipv6, found->ai_addr, sizeof endpoint->ipv6);
    endpoint->ipv6.sin6_port = htons((uint16_t)port);
    freeaddrinfo(found);
    return true;
}

static bool take_endpoints(const struct options *options, struct bgp_settings *settings)
{
    uint32_t port = DEFAULT_PORT;
    if (!take_number(options, OPTION_PORT, 1, UINT16_MAX, &port) ||
        !take_endpoint(options, OPTION_PEER, port, &settings->peer) ||
        !take_endpoint(options, OPTION_LOCAL_ADDRESS, 0, &settings->local))
        return false;
    sa_family_t family = settings->local.any.sa_family;
    return !family || family == settings->peer.any.sa_family ||
           REFUSE("--local-address and --peer must be both IPv4 or both IPv6");
}

static bool take_router_id(const char *text, uint32_t *id)
{
    struct in_addr address;
    if (!text)
        return true;
    if (inet_pton(AF_INET, text, &address) != 1 || address.s_addr == 0)
        return REFUSE("--router-id takes an IPv4 address other than 0.0.0.0, not \"%s\"", text);
    *id = ntohl(address.s_addr);
    return true;
}

static bool take_hold_time(const char *text, uint32_t *seconds)
{
    return !text ||
           (whole_number_parse(text, 0, UINT16_MAX, seconds) &&
            (*seconds == 0 || *seconds >= BGP_LEAST_HOLD_TIME)) ||
           REFUSE("--hold-time takes seconds from %d to %d, or 0 for none, not \"%s\"",
                  BGP_LEAST_HOLD_TIME, UINT16_MAX, text);
}

/* RFC 9552 8.2.3 wants all eight octets, which are more than a double holds. */
static bool take_identifier(const char *text, uint64_t *identifier)
{
    if (!text)
        return true;
    char *rest;
    errno = 0;
    *identifier = strtoull(text, &rest, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    return (text[0] >= '0' && text[0] <= '9' && !*rest && errno == 0) ||
           REFUSE("--identifier takes a number from 0 to %" PRIu64 ", not \"%s\"", UINT64_MAX,
                  text);
}

/* In the order of enum ls_unwanted. */
static bool take_unwanted(const char *text, unsigned *unwanted)
{
    static const char *const kinds[] = {"default-routes", "prefixes", "srv6-sids"};
    for (const char *at = text; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        size_t kind = 0, length = strcspn(at, ",");
        while (kind < COUNT_OF(kinds) &&
               (strlen(kinds[kind]) != length || strncasecmp(at, kinds[kind], length) != 0))
            kind++;
        if (kind == COUNT_OF(kinds))
            return REFUSE("--omit takes any of %s,%s,%s, not \"%s\"", kinds[0], kinds[1], kinds[2],
                          text);
        *unwanted |= 1U << kind;
    }
    return true;
}

/* The name is left out of the message: it may be the key itself, given by mistake. */
static bool take_key(const char *path, u8_vec *key)
{
    const char *problem = path ? file_read_key(path, key) : NULL;
    if (problem)
        return REFUSE("cannot read the --key-file: %s", problem);
    return !path || (key->count > 0 && key->count <= TCP_MD5SIG_MAXKEYLEN) ||
           REFUSE("the key in --key-file is %s: it must be 1 to %d octets long",
                  key->count ? "too long" : "empty", TCP_MD5SIG_MAXKEYLEN);
}

bool bgp_settings_read(struct bgp_settings *settings, const struct options *options)
{
    *settings = (struct bgp_settings){.hold_time = DEFAULT_HOLD_TIME};
    if ((options->given & WITH(REACHABLE_ONLY)) && options->file_count)
        return REFUSE(
            "--reachable-only needs a daemon: a file, which may lack LSPs, is sent whole");
    if (!take_as(options, OPTION_AS, &settings->autonomous_system))
        return false;
    settings->peer_as = settings->autonomous_system;
    return take_as(options, OPTION_PEER_AS, &settings->peer_as) &&
           take_endpoints(options, settings) &&
           take_router_id(options->text[OPTION_ROUTER_ID], &settings->router_id) &&
           take_hold_time(options->text[OPTION_HOLD_TIME], &settings->hold_time) &&
           take_identifier(options->text[OPTION_IDENTIFIER], &settings->identifier) &&
           take_unwanted(options->text[OPTION_OMIT], &settings->unwanted) &&
           take_key(options->text[OPTION_KEY_FILE], &settings->key);
}

void bgp_settings_free(struct bgp_settings *settings)
{
    file_forget(&settings->key);
}

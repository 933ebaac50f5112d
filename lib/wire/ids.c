#include "lib/wire/ids.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct prefix address_of(enum family family, const uint8_t *octets)
{
    size_t length = family_octets(family);
    struct prefix address = {.family = (uint8_t)family, .length = (uint8_t)(8 * length)};
    memcpy(address.octets, octets, length);
    return address;
}

struct prefix prefix_masked(struct prefix prefix)
{
    size_t whole = prefix.length / 8U;
    if (whole < sizeof prefix.octets) {
        prefix.octets[whole] &= (uint8_t)(0xff00 >> prefix.length % 8);
        memset(prefix.octets + whole + 1, 0, sizeof prefix.octets - whole - 1);
    }
    return prefix;
}

bool prefix_contains(const struct prefix *outer, const struct prefix *inner)
{
    struct prefix cut = *inner;
    cut.length = outer->length;
    cut = prefix_masked(cut);
    struct prefix network = prefix_masked(*outer);
    return inner->length >= outer->length && prefix_compare(&network, &cut) == 0;
}

bool prefix_is_routable(const struct prefix *prefix)
{
    static const struct prefix local_use[] = {
        {.family = FAMILY_IPV4, .length = 8, .octets = {127}},
        {.family = FAMILY_IPV4, .length = 4, .octets = {224}},
        {.family = FAMILY_IPV4, .length = 32, .octets = {255, 255, 255, 255}},
        {.family = FAMILY_IPV6, .length = 127},
        {.family = FAMILY_IPV6, .length = 8, .octets = {0xff}},
    };
    for (size_t i = 0; i < sizeof local_use / sizeof *local_use; i++)
        if (prefix->octets[0] >= local_use[i].octets[0] && prefix_contains(&local_use[i], prefix))
            return false;
    return !prefix_is_link_local(prefix);
}

bool prefix_is_link_local(const struct prefix *prefix)
{
    return prefix->family == FAMILY_IPV6 && prefix->length >= 10 && prefix->octets[0] == 0xfe &&
           (prefix->octets[1] & 0xc0) == 0x80;
}

int prefix_compare(const struct prefix *a, const struct prefix *b)
{
    if (a->family != b->family)
        return a->family - b->family;
    int order = memcmp(a->octets, b->octets, sizeof a->octets);
    return order ? order : a->length - b->length;
}

bool area_equal(const struct area *a, const struct area *b)
{
    return a->length == b->length && memcmp(a->octets, b->octets, a->length) == 0;
}

/* Fills each '#' of the pattern with a hex digit of the value, last digit first. */
static struct id_text hex_text(const char *pattern, uint64_t value)
{
    struct id_text out = {{0}};
    for (size_t i = strlen(pattern); i-- > 0;) {
        out.text[i] = pattern[i];
        if (pattern[i] == '#') {
            out.text[i] = "0123456789abcdef"[value & 15];
            value >>= 4;
        }
    }
    return out;
}

struct id_text system_id_text(system_id id)
{
    return hex_text("####.####.####", id);
}

struct id_text node_id_text(node_id id)
{
    return hex_text("####.####.####.##", id);
}

struct id_text lsp_id_text(lsp_id id)
{
    return hex_text("####.####.####.##-##", id);
}

struct id_text mac_text(uint64_t mac)
{
    return hex_text("##:##:##:##:##:##", mac);
}

struct id_text area_text(const struct area *area)
{
    struct id_text out = {{0}};
    size_t used = 0;
    for (size_t i = 0; i < area->length; i++)
        used += (size_t)snprintf(out.text + used, sizeof out.text - used, "%s%02x",
                                 i % 2 ? "." : "", area->octets[i]);
    return out;
}

struct id_text address_text(const struct prefix *address)
{
    struct id_text out = {{0}};
    inet_ntop(address->family == FAMILY_IPV4 ? AF_INET : AF_INET6, address->octets, out.text,
              sizeof out.text);
    return out;
}

struct id_text prefix_text(const struct prefix *prefix)
{
    struct id_text out = address_text(prefix);
    size_t used = strlen(out.text);
    snprintf(out.text + used, sizeof out.text - used, "/%u", prefix->length);
    return out;
}

const char *levels_text(enum levels levels)
{
    static const char *const names[] = {"none", "1", "2", "1-2"};
    return names[levels & LEVEL_1_2];
}

/* Pairs of hex digits with single dots between pairs. Returns how many, or 0 for anything else. */
static size_t parse_octets(const char *text, uint8_t *octets, size_t most)
{
    size_t count = 0;
    while (*text) {
        if (*text == '.' && count > 0)
            text++;
        if (count == most || !isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]))
            return 0;
        char pair[] = {text[0], text[1], '\0'};
        octets[count++] = (uint8_t)strtoul(pair, NULL, 16);
        text += 2;
    }
    return count;
}

static system_id system_from_octets(const uint8_t *octets)
{
    system_id system = 0;
    for (size_t i = 0; i < SYSTEM_ID_LENGTH; i++)
        system = system << 8 | octets[i];
    return system;
}

bool node_id_parse(const char *text, node_id *node)
{
    uint8_t octets[NODE_ID_LENGTH] = {0};
    if (parse_octets(text, octets, sizeof octets) < SYSTEM_ID_LENGTH || text[4] != '.')
        return false;
    *node = node_of(system_from_octets(octets), octets[SYSTEM_ID_LENGTH]);
    return true;
}

const char *net_parse(const char *text, struct area *area, system_id *system)
{
    uint8_t octets[64] = {0};
    size_t count = parse_octets(text, octets, sizeof octets);
    if (count == 0)
        return "it must be pairs of hex digits and dots";
    if (count <= NODE_ID_LENGTH)
        return "it is too short for an area, a system ID of six octets and the final 00";
    if (count > AREA_MAX_LENGTH + NODE_ID_LENGTH)
        return "its area is longer than 13 octets";
    if (octets[count - 1] != 0)
        return "it must end in .00";
    *area = (struct area){.length = (uint8_t)(count - NODE_ID_LENGTH)};
    memcpy(area->octets, octets, area->length);
    *system = system_from_octets(octets + area->length);
    return *system ? NULL : "its system ID is all zeros";
}

bool prefix_parse(const char *text, struct prefix *prefix)
{
    char address[INET6_ADDRSTRLEN] = {0};
    uint8_t octets[16];
    size_t length = strcspn(text, "/");
    if (length >= sizeof address)
        return false;
    memcpy(address, text, length);
    bool ipv6 = strchr(address, ':') != NULL;
    if (inet_pton(ipv6 ? AF_INET6 : AF_INET, address, octets) != 1)
        return false;
    *prefix = address_of(ipv6 ? FAMILY_IPV6 : FAMILY_IPV4, octets);
    if (text[length] == '\0')
        return true;
    char *end;
    unsigned long bits = strtoul(text + length + 1, &end, 10);
    if (!isdigit((unsigned char)text[length + 1]) || *end || bits > prefix->length)
        return false;
    prefix->length = (uint8_t)bits;
    return true;
}

/*
 * Translates settings into the commands of FRR 8.4 or 10, on its fastest timers. The commands can
 * be given again to a running FRR. A line with one leading space is one that "no" undoes, together
 * with the lines under it that have three.
 */
#include "cli/lab/frr/translate.h"

#include "cli/lab/base/files.h"
#include "cli/lab/base/plan.h"
#include "cli/lab/frr/segments.h"

#include <linux/rtnetlink.h>
#include <stdio.h>
#include <string.h>

#define VETH_SPEED 10e9

static const char *const level_names[] = {
    [LEVEL_1] = "level-1", [LEVEL_2] = "level-2-only", [LEVEL_1_2] = "level-1-2"};

static bool has(const struct te_profile *te, enum attribute attribute)
{
    return te->given & 1U << attribute;
}

double frr_max_bandwidth(const struct te_profile *te)
{
    if (has(te, ATTR_MAX_BANDWIDTH))
        return te->numbers[ATTR_MAX_BANDWIDTH][0];
    double most = VETH_SPEED;
    for (enum attribute each = 0; each < ATTR_COUNT; each++)
        for (size_t i = 0; i < attribute_table[each].numbers; i++)
            if (attribute_table[each].unit == UNIT_BITS_PER_SECOND)
                most = MAX_OF(most, te->numbers[each][i]);
    return most;
}

bool frr_sends_delay_range(const struct te_profile *te)
{
    const double *range = te->numbers[ATTR_MIN_MAX_DELAY];
    double delay = te->numbers[ATTR_DELAY][0];
    return has(te, ATTR_DELAY) && has(te, ATTR_MIN_MAX_DELAY) && range[0] <= delay &&
           delay <= range[1];
}

bool frr_takes_lsp_timers(const struct settings *settings)
{
    return settings->lsp_lifetime >= 350 * SECOND &&
           settings->lsp_lifetime >= settings->lsp_refresh + 300 * SECOND;
}

/* To zebra, the routes of both are simply the kernel's. */
bool frr_takes_redistribution(const struct redistribution_settings *rule)
{
    return (rule->protocol == RTPROT_STATIC || rule->protocol == RTPROT_BOOT) &&
           !rule->tags.count && rule->metric < 1 << 24;
}

static unsigned whole_seconds(usec time)
{
    return (unsigned)((time + SECOND - 1) / SECOND);
}

static unsigned milliseconds(usec time)
{
    return (unsigned)(time / MILLISECOND);
}

/* In octets per second, and no more than `most`, which also stands in for a missing value. */
static double rate(const struct te_profile *te, enum attribute attribute, size_t i, double most)
{
    return (has(te, attribute) ? MIN_OF(te->numbers[attribute][i], most) : most) / 8;
}

/* FRR takes a maximum only if it is above every other bandwidth, so those are zeroed first. */
static void write_bandwidths(FILE *out, const struct te_profile *te)
{
    static const struct {
        const char *command;
        enum attribute attribute;
    } measured[] = {{"res-bw", ATTR_RESIDUAL_BANDWIDTH},
                    {"ava-bw", ATTR_AVAILABLE_BANDWIDTH},
                    {"use-bw", ATTR_UTILIZED_BANDWIDTH}};
    double most = frr_max_bandwidth(te);
    for (size_t i = 0; i < COUNT_OF(measured); i++)
        fprintf(out, "  no %s\n", measured[i].command);
    fputs("  max-rsv-bw 0\n", out);
    for (size_t i = 0; i < ATTRIBUTE_MAX_NUMBERS; i++)
        fprintf(out, "  unrsv-bw %zu 0\n", i);
    fprintf(out, "  max-bw %.9g\n", MAX_OF(most, 1) / 8);
    double reservable = rate(te, ATTR_MAX_RESERVABLE_BANDWIDTH, 0, most);
    fprintf(out, "  max-rsv-bw %.9g\n", reservable);
    for (size_t i = 0; i < ATTRIBUTE_MAX_NUMBERS; i++)
        fprintf(out, "  unrsv-bw %zu %.9g\n", i,
                has(te, ATTR_UNRESERVED_BANDWIDTH) ? rate(te, ATTR_UNRESERVED_BANDWIDTH, i, most)
                                                   : reservable);
    for (size_t i = 0; i < COUNT_OF(measured); i++)
        if (has(te, measured[i].attribute))
            fprintf(out, "  %s %.9g\n", measured[i].command,
                    rate(te, measured[i].attribute, 0, most));
}

static void write_link_params(FILE *out, const struct te_profile *te, bool is_10)
{
    static const struct {
        const char *command;
        enum attribute attribute;
    } plain[] = {{"metric", ATTR_TE_METRIC},
                 {"delay", ATTR_DELAY},
                 {"delay-variation", ATTR_DELAY_VARIATION},
                 {"packet-loss", ATTR_LOSS}};
    fputs(is_10 ? "  no link-params\n  link-params\n  affinity-mode both\n"
                : "  link-params\n  enable\n  no admin-grp\n",
          out);
    if (is_10)
        frr_write_groups(out, "  affinity", &te->groups);
    else if (has(te, ATTR_ADMIN_GROUP))
        fprintf(out, "  admin-grp 0x%x\n", te->groups.word[0]);
    for (size_t i = 0; i < COUNT_OF(plain); i++) {
        fprintf(out, "  no %s\n", plain[i].command);
        if (has(te, plain[i].attribute))
            fprintf(out, "  %s %.9g\n", plain[i].command, te->numbers[plain[i].attribute][0]);
    }
    if (frr_sends_delay_range(te))
        fprintf(out, "  delay %.0f min %.0f max %.0f\n", te->numbers[ATTR_DELAY][0],
                te->numbers[ATTR_MIN_MAX_DELAY][0], te->numbers[ATTR_MIN_MAX_DELAY][1]);
    write_bandwidths(out, te);
    fputs("  exit-link-params\n", out);
}

static void write_key(FILE *out, const char *command, const keychain *keys, const char *tail)
{
    if (keys->count)
        fprintf(out, " %s %s %.*s%s\n", command,
                keys->at[0].algorithm == AUTH_CLEAR_TEXT ? "clear" : "md5", keys->at[0].length,
                (const char *)keys->at[0].secret, tail);
}

static void write_interface(FILE *out, const struct settings *router,
                            const struct interface_settings *interface)
{
    fprintf(out, "interface %s\n", interface->name);
    if (interface->ipv4)
        fputs(" ip router isis lab\n", out);
    if (interface->ipv6 && router->ipv6)
        fputs(" ipv6 router isis lab\n", out);
    if (interface->passive)
        fputs(" isis passive\n", out);
    if (interface->network == NETWORK_POINT_TO_POINT)
        fputs(" isis network point-to-point\n", out);
    if (interface->levels)
        fprintf(out, " isis circuit-type %s\n", level_names[interface->levels]);
    if (!interface->hello_padding)
        fputs(" no isis hello padding\n", out);
    if (interface->bfd.interval && !interface->passive)
        fprintf(out, " isis bfd\n isis bfd profile %s\n", interface->name);
    if (router->fast_reroute && !interface->passive)
        fputs(router->fast_reroute == FAST_REROUTE_TI_LFA && router->segments.has_mpls
                  ? " isis fast-reroute ti-lfa node-protection link-fallback\n"
                  : " isis fast-reroute lfa\n",
              out);
    write_key(out, "isis password", &interface->hello_keys, "");
    /* FRR repairs a LAN only at the DIS's next CSNP: the default of 10 s would slow each lab. */
    struct interface_settings defaults;
    interface_settings_init(&defaults);
    bool own_csnps = interface->csnp_interval != defaults.csnp_interval;
    fprintf(out,
            "  isis metric %u\n  isis priority %u\n  isis hello-interval %u\n"
            "  isis hello-multiplier %u\n  isis csnp-interval %u\n  isis psnp-interval 1\n",
            interface->metric, interface->priority, whole_seconds(interface->hello_interval),
            interface->hello_multiplier, own_csnps ? whole_seconds(interface->csnp_interval) : 1);
    fputs("exit\n", out);
}

static void write_traffic_engineering(FILE *out, const struct settings *router)
{
    bool enabled = router->sr_participation.count;
    VEC_EACH (const struct interface_settings, interface, &router->interfaces)
        enabled |= interface->te.enabled;
    if (!enabled)
        return;
    fputs(" mpls-te on\n", out);
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (router->router_id[family].length)
            fprintf(out, "  mpls-te router-address %s%s\n", family == FAMILY_IPV6 ? "ipv6 " : "",
                    address_text(&router->router_id[family]).text);
}

static const char *const family_words[] = {[FAMILY_IPV4] = "ip", [FAMILY_IPV6] = "ipv6"};

static bool redistributes(const struct settings *router, const struct redistribution_settings *rule,
                          enum levels level, enum family family)
{
    bool has_family = !rule->within.count;
    VEC_EACH (const struct prefix, range, &rule->within)
        has_family |= range->family == family;
    return has_family && frr_takes_redistribution(rule) &&
           (level & (rule->levels ? rule->levels : router->levels));
}

static void write_ranges(FILE *out, const char *name, const prefix_vec *within, enum family family)
{
    const char *word = family_words[family];
    size_t bits = 8 * family_octets(family);
    if (!within->count)
        fprintf(out, "%s prefix-list %s permit %s/0 ge 1\n", word, name,
                family == FAMILY_IPV4 ? "0.0.0.0" : "::");
    VEC_EACH (const struct prefix, range, within) {
        if (range->family != family)
            continue;
        fprintf(out, "%s prefix-list %s permit %s", word, name, prefix_text(range).text);
        fprintf(out, range->length < bits ? " le %zu\n" : "\n", bits);
    }
}

/* A route map for each level and family, with an entry and a prefix list for each rule. */
static void write_redistribution(FILE *out, const struct settings *router, bool undoes)
{
    for (size_t i = 0; i < (size_t)LEVEL_COUNT * FAMILY_COUNT; i++) {
        enum levels level = (enum levels)(LEVEL_1 + i / FAMILY_COUNT);
        enum family family = (enum family)(i % FAMILY_COUNT);
        const char *word = family_words[family];
        size_t entries = 0;
        VEC_EACH (const struct redistribution_settings, rule, &router->redistribute) {
            if (!redistributes(router, rule, level, family))
                continue;
            char name[48];
            snprintf(name, sizeof name, "%s-level-%d-%zu", word, level, ++entries);
            if (undoes) {
                fprintf(out, "no route-map %s-level-%d permit %zu\nno %s prefix-list %s\n", word,
                        level, entries, word, name);
                continue;
            }
            write_ranges(out, name, &rule->within, family);
            fprintf(out,
                    "route-map %s-level-%d permit %zu\n match %s address prefix-list %s\n set "
                    "metric %u\nexit\n",
                    word, level, entries, word, name, rule->metric);
        }
        if (entries)
            fprintf(out,
                    "router isis lab\n %sredistribute ipv%d kernel level-%d route-map "
                    "%s-level-%d\nexit\n",
                    undoes ? "no " : "", family == FAMILY_IPV4 ? 4 : 6, level, word, level);
    }
}

static void write_bfd_profiles(FILE *out, const struct settings *router)
{
    VEC_EACH (const struct interface_settings, interface, &router->interfaces) {
        unsigned interval = milliseconds(MAX_OF(interface->bfd.interval, FRR_LEAST_BFD_INTERVAL));
        if (interface->bfd.interval && !interface->passive)
            fprintf(out,
                    "bfd\n profile %s\n  transmit-interval %u\n  receive-interval %u\n  "
                    "detect-multiplier %u\n exit\nexit\n",
                    interface->name, interval, interval, MAX_OF(interface->bfd.multiplier, 2));
    }
}

static void write_instance(FILE *out, const struct settings *router, bool is_10)
{
    fprintf(out, "router isis lab\n  lsp-gen-interval 1\n  is-type %s\n  lsp-mtu %u\n",
            level_names[router->levels], MIN_OF(router->lsp_size, FRR_MAX_LSP_SIZE));
    const struct backoff_settings *spf = &router->backoff;
    fprintf(out,
            "  spf-delay-ietf init-delay %u short-delay %u long-delay %u holddown %u "
            "time-to-learn %u\n",
            milliseconds(spf->initial_delay), milliseconds(spf->short_delay),
            milliseconds(spf->long_delay), milliseconds(spf->holddown),
            milliseconds(spf->time_to_learn));
    if (frr_takes_lsp_timers(router))
        fprintf(out, "  lsp-timers gen-interval 1 refresh-interval %u max-lifetime %u\n",
                (unsigned)(router->lsp_refresh / SECOND), whole_seconds(router->lsp_lifetime));
    write_key(out, "area-password", &router->keys[0], " authenticate snp validate");
    write_key(out, "domain-password", &router->keys[1], " authenticate snp validate");
    if (router->multi_topology && router->ipv6)
        fputs(" topology ipv6-unicast\n", out);
    if (router->overload)
        fputs(" set-overload-bit\n", out);
    if (router->purge_origin)
        fputs(" purge-originator\n", out);
    for (size_t i = 0; i < router->area_count; i++)
        fprintf(out, " net %s.%s.00\n", area_text(&router->areas[i]).text,
                system_id_text(router->system).text);
    write_traffic_engineering(out, router);
    frr_write_segments(out, router, is_10);
    fputs("  log-adjacency-changes\nexit\n", out);
}

static void write_for_isisd(FILE *out, const struct settings *router, bool is_10)
{
    fputs("! Made by aslactl from aslad.conf\n", out);
    if (lab_name_is_valid(router->hostname))
        fprintf(out, "hostname %s\n", router->hostname);
    if (is_10)
        frr_write_group_names(out, router);
    write_instance(out, router, is_10);
    VEC_EACH (const struct interface_settings, interface, &router->interfaces)
        if (interface->ipv4 || (interface->ipv6 && router->ipv6))
            write_interface(out, router, interface);
}

static const struct te_profile *te_of(const struct settings *router, const char *name)
{
    const struct interface_settings *interface = interface_named(router, name);
    return interface && interface->te.enabled ? &interface->te.base : NULL;
}

static bool same_values(const struct te_profile *a, const struct te_profile *b)
{
    bool same = a->given == b->given && memcmp(&a->groups, &b->groups, sizeof a->groups) == 0;
    for (enum attribute each = 0; each < ATTR_COUNT; each++)
        for (size_t i = 0; i < attribute_table[each].numbers; i++)
            same &= a->numbers[each][i] == b->numbers[each][i];
    return same;
}

static void write_for_zebra(FILE *out, const struct settings *router, const struct settings *old,
                            bool is_10)
{
    if (router->router_id[FAMILY_IPV4].length)
        fprintf(out, "router-id %s\n", address_text(&router->router_id[FAMILY_IPV4]).text);
    VEC_EACH (const struct interface_settings, interface, &router->interfaces) {
        const struct te_profile *now = te_of(router, interface->name);
        const struct te_profile *before = old ? te_of(old, interface->name) : NULL;
        if (now == before || (now && before && same_values(now, before)))
            continue;
        fprintf(out, "interface %s\n", interface->name);
        if (now)
            write_link_params(out, now, is_10);
        else
            fputs(is_10 ? "  no link-params\n" : "  link-params\n  no enable\n  exit-link-params\n",
                  out);
        fputs("exit\n", out);
    }
}

static size_t line_length(const char *line)
{
    return strcspn(line, "\n") + 1;
}

/* With the lines under it. */
static size_t block_length(const char *line)
{
    size_t length = line_length(line);
    while (strncmp(line + length, "   ", 3) == 0)
        length += line_length(line + length);
    return length;
}

static bool section_has_line(const char *text, const char *heading, const char *line)
{
    const char *at = memmem(text, strlen(text), heading - 1, line_length(heading) + 1);
    for (at = at ? at + 1 + line_length(heading) : ""; *at == ' '; at += line_length(at))
        if (strncmp(at, line, block_length(line)) == 0)
            return true;
    return false;
}

/* Both texts begin with a comment line, so that a newline precedes every heading. */
static void write_undoing(FILE *out, const char *old, const char *new)
{
    const char *heading = old;
    for (const char *line = old; *line; line += line_length(line)) {
        int length = (int)line_length(line);
        const char *key = memmem(line, (size_t)length, "password ", strlen("password "));
        if (line[0] != ' ') {
            heading = line;
            fprintf(out, "%.*s", length, line);
        } else if (line[1] == ' ' || section_has_line(new, heading, line)) {
            continue;
        } else if (strncmp(line, " no ", 4) == 0) {
            fprintf(out, "%.*s", length - 3, line + 3);
        } else if (key) { /* FRR takes no arguments when a key is removed */
            fprintf(out, " no%.*spassword\n", (int)(key - line), line);
        } else {
            fprintf(out, " no%.*s", length, line);
        }
    }
}

char *frr_isisd_commands(const struct settings *settings, bool is_10)
{
    struct text text;
    write_for_isisd(text_open(&text), settings, is_10);
    return text_close(&text);
}

void frr_write_commands(FILE *out, const struct settings *settings, const struct settings *old,
                        bool is_10)
{
    char *before = old ? frr_isisd_commands(old, is_10) : NULL,
         *after = frr_isisd_commands(settings, is_10);
    if (before)
        write_undoing(out, before, after);
    if (old)
        write_redistribution(out, old, true);
    write_bfd_profiles(out, settings);
    if (is_10)
        frr_write_locator(out, settings, old);
    fputs(after, out);
    write_redistribution(out, settings, false);
    write_for_zebra(out, settings, old, is_10);
    free(before);
    free(after);
}

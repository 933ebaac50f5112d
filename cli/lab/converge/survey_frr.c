/* Reads FRR's show commands. Their text is used, as the JSON of FRR 8.4 repeats keys. */
#include "cli/lab/converge/survey.h"

#include "cli/lab/converge/expect.h"
#include "cli/lab/frr/daemons.h"

#include <string.h>

enum {
    MAX_WORDS = 8
};

/* Keeps the last MAX_WORDS words, the last one first: FRR's first columns can run together. */
static size_t words_from_right(char *line, const char *words[MAX_WORDS])
{
    size_t count = 0;
    char *rest;
    for (char *word = strtok_r(line, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        memmove(words + 1, words, (MAX_WORDS - 1) * sizeof *words);
        words[0] = word;
        count++;
    }
    return count;
}

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

/*
 * "  b                   eth0        2  Up            9        0200.0000.0102"
 * On a point-to-point link the level is the neighbour's, so it is narrowed to those `possible`.
 * Returns the levels that are up.
 */
static unsigned read_neighbor(json_t *neighbors, const char *line, const char *interface,
                              unsigned possible)
{
    const char *words[MAX_WORDS] = {0};
    char copy[256];
    snprintf(copy, sizeof copy, "%.*s", (int)strcspn(line, "\n"), line);
    size_t count = words_from_right(copy, words);
    node_id mac;
    if (count < 5 || strcmp(words[2], "Up") != 0 || !node_id_parse(words[0], &mac) ||
        !(count == 5 ? ends_with(words[4], interface) : strcmp(words[4], interface) == 0))
        return LEVEL_NONE;
    bool has_mac = strcmp(words[0], "2020.2020.2020") != 0;
    unsigned levels = (unsigned)strtoul(words[3], NULL, 10);
    if (levels & possible)
        levels &= possible;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        if (levels & level)
            json_array_append_new(neighbors,
                                  json_pack("{ss si ss ss}", "interface", interface, "level", level,
                                            "state", "up", "mac",
                                            has_mac ? mac_text(node_system(mac)).text : ""));
    return levels;
}

/* Counts, by level, the interfaces that have an adjacency. */
static json_t *read_neighbors(const struct plan *plan, size_t router, const char *text,
                              const struct expectations *expected, size_t circuits[LEVEL_COUNT])
{
    json_t *neighbors = json_array();
    VEC_EACH (const struct port, port, &plan->routers.at[router].ports) {
        unsigned possible = expectations_levels(expected, port->link, port->end), up = LEVEL_NONE;
        for (const char *line = text; (line = strchr(line, '\n'));)
            up |= read_neighbor(neighbors, ++line, plan_end_of(plan, *port)->interface, possible);
        circuits[0] += (up & possible & LEVEL_1) != 0;
        circuits[1] += (up & possible & LEVEL_2) != 0;
    }
    return neighbors;
}

/*
 * "a.00-00              *    109   0x00000003  0x52e1    1152    0/0/0", where * marks its own and
 * a purge has its time in brackets. Returns whether the router's own links follow.
 */
static bool read_lsp_heading(struct survey *survey, enum levels level, char *line)
{
    const char *words[MAX_WORDS] = {0};
    size_t count = words_from_right(line, words);
    if (count < 6 || count > 7 || strncmp(words[2], "0x", 2) != 0 || words[1][0] == '(')
        return false;
    const char *tail = strrchr(words[count - 1], '.');
    char *dash;
    unsigned long node = tail ? strtoul(tail + 1, &dash, 16) : 0;
    if (!tail || *dash != '-')
        return false;
    survey_add_lsp(survey, level, (uint16_t)(node << 8 | strtoul(dash + 1, NULL, 16)),
                   (uint32_t)strtoul(words[3], NULL, 16), (uint16_t)strtoul(words[2], NULL, 16));
    return node == 0 && count == 7;
}

/* Counts, by level, the neighbours that the router's own LSPs list. */
static void read_database(struct survey *survey, char *text, size_t listed[LEVEL_COUNT])
{
    enum levels level = LEVEL_1;
    bool in_own = false;
    char *rest;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        if (strncmp(line, "IS-IS Level-", 12) == 0)
            level = line[12] == '1' ? LEVEL_1 : LEVEL_2;
        else if (line[0] != ' ')
            in_own = read_lsp_heading(survey, level, line);
        else if (in_own && strstr(line, " Reachability: ") && !strstr(line, "IP"))
            listed[level - 1]++;
    }
}

void survey_frr(struct survey *survey, const struct lab *lab, size_t router,
                const struct expectations *expected)
{
    char *neighbors = frr_show(lab, router, "isisd", "show isis neighbor");
    char *database = neighbors ? frr_show(lab, router, "isisd", "show isis database detail") : NULL;
    char *spf = database ? frr_show(lab, router, "isisd", "show isis spf-delay-ietf") : NULL;
    char *ipv4 = spf ? frr_show(lab, router, "zebra", "show ip route json") : NULL;
    char *ipv6 = ipv4 ? frr_show(lab, router, "zebra", "show ipv6 route json") : NULL;
    const char *busy = "does not answer";
    if (ipv6) {
        size_t circuits[LEVEL_COUNT] = {0}, listed[LEVEL_COUNT] = {0};
        survey->status = json_pack(
            "{so}", "neighbors", read_neighbors(&lab->plan, router, neighbors, expected, circuits));
        read_database(survey, database, listed);
        if (listed[0] < circuits[0] || listed[1] < circuits[1])
            busy = "does not yet advertise all its links";
        else if (strstr(spf, "Pending"))
            busy = "has an SPF run pending";
        else if (strstr(ipv4, "\"queued\"") || strstr(ipv6, "\"queued\""))
            busy = "has routes that are not yet in the kernel";
        else
            busy = "";
    }
    snprintf(survey->busy, sizeof survey->busy, "%s", busy);
    free(neighbors);
    free(database);
    free(spf);
    free(ipv4);
    free(ipv6);
}

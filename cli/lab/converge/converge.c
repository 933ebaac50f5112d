#include "cli/lab/converge/converge.h"

#include "cli/lab/converge/expect.h"
#include "cli/lab/converge/survey.h"

#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* FRR does not show an LSP that waits for its one-second generation timer. */
#define FRR_QUIET_TIME (1200 * MILLISECOND)
#define SHORTEST_PAUSE (15 * MILLISECOND)
#define PROGRESS_DELAY (300 * MILLISECOND)

enum {
    MAX_LACKS_SHOWN = 20
};

struct lack {
    size_t router;
    char text[600];
};

struct standing {
    struct survey survey;
    size_t island[LEVEL_COUNT]; /* union-find: the routers that adjacencies join at a level */
    bool excused[LEVEL_COUNT];  /* on an island's root: a mismatch keeps it from agreeing */
    bool lacks;
};

struct look {
    const struct lab *lab;
    struct expectations expected;
    struct standing *routers;
    VEC(struct lack) lacks; /* causes before their effects */
    size_t lacking;         /* how many routers have any */
    bool has_exited_router;
    uint64_t fingerprint;
};

PRINTF_LIKE(3, 4) static void add_lack(struct look *look, size_t router, const char *format, ...)
{
    struct lack lack = {.router = router};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(lack.text, sizeof lack.text, format, arguments);
    va_end(arguments);
    look->lacking += !look->routers[router].lacks;
    look->routers[router].lacks = true;
    need_memory(VEC_ADD(&look->lacks, lack));
}

static const char *name_of(const struct look *look, size_t router)
{
    return look->lab->plan.routers.at[router].name;
}

static size_t island_of(struct look *look, size_t router, size_t at)
{
    struct standing *routers = look->routers;
    while (routers[router].island[at] != router)
        router = routers[router].island[at] = routers[routers[router].island[at]].island[at];
    return router;
}

static const struct plan_end *end_of(const struct look *look, const struct expectation *pair,
                                     size_t side)
{
    return &look->lab->plan.links.at[pair->link].ends.at[pair->ends[side]];
}

static const json_t *interface_of(const struct look *look, const struct plan_end *end)
{
    return survey_interface(&look->routers[end->router].survey, end->interface);
}

/* Empty if it has none, or is an FRR router, which does not tell. */
static const char *dis_of(const struct look *look, const struct expectation *pair, size_t side)
{
    const json_t *interface = interface_of(look, end_of(look, pair, side));
    return text_at(json_object_get(interface, "dis"), levels_text(pair->level));
}

/* Returns whether that side has the adjacency. */
static bool check_side(struct look *look, const struct expectation *pair, size_t side)
{
    const struct plan_end *near = end_of(look, pair, side), *far = end_of(look, pair, !side);
    const struct survey *survey = &look->routers[near->router].survey;
    if (!survey->status)
        return false;
    const json_t *neighbor = survey_neighbor(survey, near->interface, far->mac, pair->level);
    bool up = neighbor != NULL;
    const json_t *interface = interface_of(look, near);
    const char *problem = text_at(interface, "problem");
    const char *peer = name_of(look, far->router);
    if (!up && pair->adjacency == EXPECT_UP)
        add_lack(look, near->router, "has no level-%d adjacency with %s on %s%s%s", pair->level,
                 peer, near->interface, *problem ? ": " : "", problem);
    else if (up && pair->adjacency == EXPECT_DOWN)
        add_lack(look, near->router, "still has a level-%d adjacency with %s on %s", pair->level,
                 peer, near->interface);
    else if (up && pair->adjacency == EXPECT_UP &&
             strcmp(text_at(interface, "network"), "broadcast") == 0 && !*dis_of(look, pair, side))
        add_lack(look, near->router, "has no level-%d DIS on %s", pair->level, near->interface);
    else if (up && pair->adjacency == EXPECT_UP && pair->has_bfd &&
             survey_lacks_bfd(survey, neighbor))
        add_lack(look, near->router, "has no BFD session with %s on %s", peer, near->interface);
    return up;
}

static bool stays_out(const struct look *look, const struct expectation *pair, size_t side)
{
    return strcmp(text_at(interface_of(look, end_of(look, pair, side)), "listener"), "stays-out") ==
           0;
}

/* A listener passes nothing on, so on several links it may hear more than any other router does. */
static bool listens_on_several_links(const struct look *look, size_t router)
{
    const json_t *interfaces = json_object_get(look->routers[router].survey.status, "interfaces");
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(interfaces); i++)
        count += *text_at(json_array_get(interfaces, i), "listener") != '\0';
    return count > 1;
}

/* Returns whether that side is such a listener. */
static bool check_listener(struct look *look, const struct expectation *pair, size_t side)
{
    size_t near = end_of(look, pair, side)->router, far = end_of(look, pair, !side)->router;
    size_t at = pair->level - 1;
    if (!listens_on_several_links(look, near))
        return false;
    if (pair->floods && !listens_on_several_links(look, far) &&
        look->routers[near].survey.lsps[at] < look->routers[far].survey.lsps[at])
        add_lack(look, near, "has fewer level-%d LSPs than %s", pair->level, name_of(look, far));
    return true;
}

static void check_pair(struct look *look, const struct expectation *pair)
{
    if (stays_out(look, pair, 0) || stays_out(look, pair, 1))
        return;
    bool first = check_side(look, pair, 0), second = check_side(look, pair, 1);
    if (!first || !second)
        return;
    const char *dis = dis_of(look, pair, 0), *other_dis = dis_of(look, pair, 1);
    if (pair->adjacency == EXPECT_UP && *dis && *other_dis && strcmp(dis, other_dis) != 0)
        add_lack(look, end_of(look, pair, 1)->router, "has another level-%d DIS than %s on %s",
                 pair->level, name_of(look, end_of(look, pair, 0)->router),
                 end_of(look, pair, 1)->interface);
    if (check_listener(look, pair, 0) || check_listener(look, pair, 1))
        return;
    size_t at = pair->level - 1;
    size_t a = island_of(look, end_of(look, pair, 0)->router, at);
    size_t b = island_of(look, end_of(look, pair, 1)->router, at);
    bool excused = look->routers[a].excused[at] || look->routers[b].excused[at] || !pair->floods;
    look->routers[MAX_OF(a, b)].island[at] = MIN_OF(a, b);
    look->routers[MIN_OF(a, b)].excused[at] = excused;
}

static void check_databases(struct look *look, size_t router)
{
    const struct survey *own = &look->routers[router].survey;
    bool excused = false;
    for (size_t at = 0; own->status && at < LEVEL_COUNT; at++) {
        size_t root = island_of(look, router, at);
        const struct survey *other = &look->routers[root].survey;
        if (look->routers[root].excused[at]) {
            excused = true;
            continue;
        }
        look->fingerprint = look->fingerprint * 31 + own->digests[at];
        if (own->digests[at] != other->digests[at])
            add_lack(look, router, "has another level-%zu database than %s (%ju and %ju LSPs)",
                     at + 1, name_of(look, root), (uintmax_t)own->lsps[at],
                     (uintmax_t)other->lsps[at]);
    }
    if (own->status && own->busy[0] && !excused)
        add_lack(look, router, "%s", own->busy);
}

static void survey_take(struct survey *survey, const struct lab *lab, size_t router,
                        const struct expectations *expected)
{
    *survey = (struct survey){.state = router_state(lab, router)};
    if (survey->state != ROUTER_RUNNING)
        return;
    if (lab_is_late(lab))
        snprintf(survey->busy, sizeof survey->busy, "was not asked before the time ran out");
    else if (lab->plan.routers.at[router].is_frr)
        survey_frr(survey, lab, router, expected);
    else
        survey_aslad(survey, lab, router);
}

static void take_look(struct look *look)
{
    size_t count = look->lab->plan.routers.count;
    look->lacks.count = look->lacking = look->fingerprint = 0;
    for (size_t router = 0; router < count; router++) {
        struct standing *standing = &look->routers[router];
        *standing = (struct standing){.island = {router, router}};
        survey_take(&standing->survey, look->lab, router, &look->expected);
        look->has_exited_router |= standing->survey.state == ROUTER_EXITED;
        if (standing->survey.state == ROUTER_EXITED)
            add_lack(look, router, "has exited: see 'aslactl lab log %s'", name_of(look, router));
        else if (standing->survey.state == ROUTER_RUNNING && !standing->survey.status)
            add_lack(look, router, "%s", standing->survey.busy);
    }
    VEC_EACH (const struct expectation, pair, &look->expected.pairs)
        check_pair(look, pair);
    for (size_t router = 0; router < count; router++)
        check_databases(look, router);
    for (size_t router = 0; router < count; router++)
        survey_free(&look->routers[router].survey);
}

static bool open_look(struct look *look, const struct lab *lab)
{
    *look = (struct look){.lab = lab};
    look->routers = calloc(lab->plan.routers.count, sizeof *look->routers);
    need_memory(look->routers != NULL);
    return expectations_work_out(&look->expected, lab);
}

static void close_look(struct look *look)
{
    expectations_free(&look->expected);
    VEC_FREE(&look->lacks);
    free(look->routers);
}

static void show_progress(const struct look *look, usec elapsed)
{
    size_t count = look->lab->plan.routers.count;
    const struct lack *first = look->lacks.count ? look->lacks.at : NULL;
    char line[800];
    snprintf(line, sizeof line, "%3u s  %zu of %zu routers ready%s%s %s",
             (unsigned)(elapsed / SECOND), count - look->lacking, count, first ? "; " : "",
             first ? name_of(look, first->router) : "", first ? first->text : "");
    struct winsize size = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    fprintf(stderr, "\r%.*s\033[K", size.ws_col ? size.ws_col - 1 : 79, line);
}

static void report_failure(const struct look *look, usec timeout)
{
    if (access(lab_path(look->lab, LAB_FOLDER).text, F_OK) != 0) {
        complain("lab %s has ended", look->lab->name);
        return;
    }
    if (look->has_exited_router)
        complain("lab %s cannot converge:", look->lab->name);
    else
        complain("lab %s has not converged in %g s%s", look->lab->name, (double)timeout / SECOND,
                 look->lacking ? ":" : ": its databases keep changing");
    for (size_t i = 0; i < MIN_OF(look->lacks.count, MAX_LACKS_SHOWN); i++) {
        const struct lack *lack = &look->lacks.at[i];
        fprintf(stderr, "  %s %s\n", name_of(look, lack->router), lack->text);
        if (look->routers[lack->router].survey.state == ROUTER_EXITED)
            router_print_log(look->lab, lack->router, "log", 5, stderr);
    }
    if (look->lacks.count > MAX_LACKS_SHOWN)
        fprintf(stderr, "  and %zu more\n", look->lacks.count - MAX_LACKS_SHOWN);
}

/*
 * Routers are asked one after another, so a look counts only if the next one finds the same.
 * A look that finds nothing lacking is followed up even past the time-out, until the lab's
 * deadline.
 */
static bool look_until_converged(struct look *look, usec start, usec timeout)
{
    usec quiet_time = plan_has_frr(&look->lab->plan) ? FRR_QUIET_TIME : 0;
    usec quiet_since = NEVER;
    bool shown = false, converged = false;
    for (;;) {
        uint64_t before = look->fingerprint;
        usec began = monotonic_now();
        take_look(look);
        usec now = monotonic_now();
        bool broken = look->lacking || (quiet_since != NEVER && look->fingerprint != before);
        converged = !broken && quiet_since != NEVER && began >= quiet_since + quiet_time;
        if (converged || look->has_exited_router || (broken && now - start >= timeout))
            break;
        quiet_since = broken ? NEVER : MIN_OF(quiet_since, now);
        if (now - start >= PROGRESS_DELAY && isatty(STDERR_FILENO)) {
            show_progress(look, now - start);
            shown = true;
        }
        /* Asking must leave the routers most of the processor. */
        pause_for(MIN_OF(MAX_OF(2 * (now - began), SHORTEST_PAUSE), SECOND / 2));
    }
    if (shown)
        fputs("\r\033[K", stderr);
    return converged;
}

enum outcome converge_wait(const struct lab *lab, usec start, usec timeout, bool explain)
{
    struct lab limited = *lab;
    limited.deadline = converge_deadline(start, timeout);
    struct look look;
    enum outcome result = OUTCOME_ERROR;
    if (open_look(&look, &limited)) {
        for (size_t i = 0; explain && i < MIN_OF(look.expected.notes.count, MAX_LACKS_SHOWN); i++)
            fprintf(stderr, "note: %s\n", look.expected.notes.at[i]);
        result = look_until_converged(&look, start, timeout) ? OUTCOME_DONE : OUTCOME_NO;
    } else if (lab_is_late(&limited)) {
        add_lack(&look, 0, "and the others were not asked before the time ran out");
        result = OUTCOME_NO;
    }
    if (result == OUTCOME_NO)
        report_failure(&look, timeout);
    close_look(&look);
    return result;
}

json_t *converge_report(const struct lab *lab)
{
    struct look look;
    json_t *report = NULL;
    if (open_look(&look, lab)) {
        take_look(&look);
        json_t *lacks = json_array(), *notes = json_array();
        VEC_EACH (const struct lack, lack, &look.lacks)
            json_array_append_new(
                lacks,
                json_pack("{ss ss}", "router", name_of(&look, lack->router), "lack", lack->text));
        VEC_EACH (char *, text, &look.expected.notes)
            json_array_append_new(notes, json_string(*text));
        report =
            json_pack("{sb so so}", "converged", !look.lacking, "lacks", lacks, "notes", notes);
    }
    close_look(&look);
    return report;
}

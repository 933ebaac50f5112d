/* Making a random network, and doing random things to it. */
#include "tests/sim/model.h"

#include "lib/wire/codes.h"

const enum app model_apps[MODEL_APPS] = {APP_RSVP_TE, APP_SR_POLICY, APP_LFA, APP_FLEX_ALGO,
                                         APP_USER_0 + 9};
struct model model;
static bool has_bfd; /* on most routers */
static bool restarts_gracefully;

static bool one_in(unsigned count)
{
    return random_below(count) == 0;
}

static const char *boolean(bool value)
{
    return value ? "true" : "false";
}

static enum levels levels_of(const struct port *port)
{
    enum levels levels = model_of(port->host)->levels;
    return levels == LEVEL_1_2 && port_model_of(port)->level_2_only ? LEVEL_2 : levels;
}

bool port_is_live(const struct port *port)
{
    return port->host->router && port->state.up && !port->unlisted;
}

enum levels port_levels(const struct port *port)
{
    return port_is_live(port) ? levels_of(port) : LEVEL_NONE;
}

bool port_has_family(const struct port *port, enum family family)
{
    return !port->segment || model.addressing[port->segment->number] !=
                                 (family == FAMILY_IPV4 ? IPV6_ONLY : IPV4_ONLY);
}

bool ports_adjacent(const struct port *a, const struct port *b, enum levels level)
{
    return a != b && !a->segment->cut && (port_levels(a) & port_levels(b) & level) &&
           (level == LEVEL_2 || a->host->area == b->host->area);
}

static void write_key(FILE *out)
{
    if (model.algorithm)
        fprintf(out, "authentication = { algorithm = \"%s\"; key = \"k\"; }; ", model.algorithm);
}

static void write_te_values(FILE *out, const struct te_model *te)
{
    fprintf(out, "te-metric = %ld; srlgs = [", te->metric);
    for (unsigned i = 0; i < te->srlg_count; i++)
        fprintf(out, "%u,", te->first_srlg + i);
    fputs("]; ", out);
}

static void write_te(FILE *out, const struct port_model *port)
{
    fputs("te = { applications = [", out);
    for (size_t i = 0; i < MODEL_APPS; i++)
        if (port->applications >> i & 1)
            fprintf(out, "\"%s\",", app_name(model_apps[i]).text);
    fprintf(out, "]; delay = %ld; admin-groups = [%u]; ", port->delay, port->group);
    write_te_values(out, &port->base);
    if (port->applications >> APP_FLEX_ALGO & 1) {
        fputs("overrides = ({ applications = [\"flex-algo\"]; ", out);
        write_te_values(out, &port->flex_algo);
        fputs("}); ", out);
    }
    fputs("};", out);
}

static FILE *rewrite(char **settings)
{
    static size_t length;
    free(*settings);
    FILE *out = open_memstream(settings, &length);
    assert_non_null(out);
    return out;
}

static void write_port(struct port *port)
{
    const struct port_model *wanted = port_model_of(port);
    FILE *out = rewrite(&port->settings);
    fprintf(out, "metric = %u; priority = %u; level = \"%s\"; hello-padding = %s; ", wanted->metric,
            wanted->priority, levels_text(levels_of(port)), boolean(wanted->padding));
    if (!port_has_family(port, FAMILY_IPV4))
        fputs("ipv4 = false; ", out);
    if (!port_has_family(port, FAMILY_IPV6))
        fputs("ipv6 = false; ", out);
    if (model.resting)
        fputs("hello-interval = 600; csnp-interval = 600; ", out);
    write_key(out);
    if (wanted->applications)
        write_te(out, wanted);
    fclose(out);
}

static void configure(struct host *host)
{
    const struct host_model *wanted = model_of(host);
    for (size_t i = 1; i < host->port_count; i++)
        write_port(&host->ports[i]);
    FILE *out = rewrite(&host->settings);
    fprintf(out,
            "level = \"%s\"; overload = %s; listen-only = %s; multi-topology = %s; lsp-size = %d; "
            "overload-on-startup = %u; migration = \"%s\"; multi-part = true; ",
            levels_text(wanted->levels), boolean(wanted->overload), boolean(wanted->listen_only),
            boolean(model.multi_topology), wanted->small_lsps ? 512 : 1492,
            wanted->startup_overload, stage_table[wanted->stage].name);
    if (has_bfd && host->number != 3 && !model.resting)
        fputs("bfd = { interval = \"1s\"; }; ", out);
    if (restarts_gracefully)
        fputs("graceful-restart = true; ", out);
    if (wanted->has_quirks)
        fputs("prefixes = ({ prefix = \"" FAR_PREFIX "\"; metric = 0xFDFFFFFF; }); ", out);
    if (wanted->leaks && wanted->levels == LEVEL_1_2)
        fputs("leak-to-level-1 = [\"10.0.0.0/8\", \"2001:db8::/32\"]; ", out);
    write_key(out);
    fclose(out);
    if (host->router)
        host_reload(host);
}

static struct te_model random_te(void)
{
    struct te_model te = {.metric = random_below(1000)};
    te.first_srlg = random_below(1000);
    te.srlg_count = 1 + random_below(one_in(16) ? 80 : 3);
    return te;
}

/* One draw to a statement, so that a seed means the same with every compiler. */
static void randomise_port(struct port_model *port)
{
    port->level_2_only = one_in(8);
    port->padding = one_in(8);
    port->metric = 1 + random_below(one_in(4) ? 50 : 3);
    if (one_in(30))
        port->metric = MAX_LINK_METRIC;
    port->priority = 63 + random_below(3);
    port->applications = one_in(4) ? 0 : random_below(1 << MODEL_APPS);
    port->delay = random_below(100000);
    port->group = random_below(one_in(8) ? 900 : 40);
    port->base = random_te();
    port->flex_algo = random_te();
}

static void randomise_role(struct host_model *host)
{
    host->overload = one_in(12);
    host->has_quirks = one_in(4);
    host->leaks = one_in(3);
    host->small_lsps = one_in(3);
    host->startup_overload = one_in(6) ? 10 : 0;
    host->stage = STAGE_LEGACY + random_below(STAGE_COUNT - STAGE_LEGACY);
}

static void randomise_place(struct host *host)
{
    model_of(host)->levels = one_in(3) ? LEVEL_1_2 : 1 + random_below(3);
    host->area = one_in(3) ? 2 : 1;
}

static struct host *random_host(void)
{
    return &network.hosts[random_below((unsigned)network.host_count)];
}

static void join(struct host *host, struct segment *segment)
{
    struct port *port = port_add(host, segment, "");
    randomise_port(port_model_of(port));
    if (model.addressing[segment->number] == UNNUMBERED) {
        port_remove_addresses(port, FAMILY_IPV4);
        port_remove_addresses(port, FAMILY_IPV6);
    }
}

static void add_segment(struct host *a, struct host *b)
{
    if (a == b || a->port_count == MAX_PORTS || b->port_count == MAX_PORTS)
        return;
    struct segment *segment = segment_add(one_in(3));
    enum addressing addressing =
        one_in(2) ? DUAL_STACK : random_below(model.multi_topology ? 4 : 2);
    model.addressing[segment->number] = addressing;
    join(a, segment);
    join(b, segment);
    EACH_HOST (other)
        if (segment->broadcast && other != a && other != b && other->port_count < MAX_PORTS &&
            one_in(4))
            join(other, segment);
}

void model_build(uint64_t seed)
{
    network_reset(NULL);
    network.random_state = seed;
    model = (struct model){.multi_topology = one_in(3)};
    has_bfd = seed % 7 < 2;
    restarts_gracefully = seed % 3 == 0;
    if (one_in(12))
        model.algorithm = auth_algorithm_name(random_below(AUTH_ALGORITHM_COUNT));
    for (size_t number = 1; number <= MODEL_HOSTS; number++)
        model.drains[number] = one_in(5) ? 1 + random_below(4) : 0;
    network.after_step = check_repairs;
    model.hosts[0].listen_only = one_in(5); /* test_harmless has several */
    bool is_flat = one_in(4);
    for (unsigned count = 2 + random_below(MODEL_HOSTS - 1); count > 0; count--) {
        struct host *earlier = network.host_count ? random_host() : NULL;
        struct host *host = host_add("");
        model_of(host)->levels = LEVEL_2;
        if (!is_flat)
            randomise_place(host);
        randomise_role(model_of(host));
        if (earlier)
            add_segment(host, earlier);
    }
    for (unsigned extra = random_below((unsigned)network.host_count); extra > 0; extra--) {
        struct host *host = random_host();
        add_segment(host, random_host());
    }
    EACH_HOST (host) {
        configure(host);
        host_start(host);
    }
}

void model_set_resting(bool resting)
{
    model.resting = resting;
    EACH_HOST (host)
        configure(host);
}

static void restart(struct host *host)
{
    if (host->router && one_in(2))
        host_leave(host, restarts_gracefully && host->fib.count);
    host_kill(host);
    if (one_in(3)) {
        randomise_role(model_of(host));
        configure(host);
    }
    if (one_in(2))
        host_start(host);
}

static void partition(void)
{
    unsigned side = random_below(1U << MODEL_HOSTS);
    for (size_t i = 0; i < network.segment_count; i++) {
        struct segment *segment = &network.segments[i];
        segment->cut = (side >> segment->ports.at[0]->host->number ^
                        side >> segment->ports.at[1]->host->number) &
                       1;
    }
}

static void repair(unsigned odds_of_neglect)
{
    for (size_t i = 0; i < network.segment_count; i++)
        network.segments[i].cut &= one_in(odds_of_neglect);
    EACH_HOST (host)
        if (!host->router && !one_in(odds_of_neglect))
            host_start(host);
}

static void disturb_port(struct port *port)
{
    switch (random_below(6)) {
    case 0:
        port->state.up = !port->state.up;
        break;
    case 1: /* deleted and made again */
        port->state.ifindex += MAX_PORTS;
        port->state.up = true;
        break;
    case 2:
        port->unlisted = !port->unlisted;
        configure(port->host);
        break;
    case 3:
        port->deaf = !port->deaf;
        break;
    case 4:
        port->refuses = !port->refuses;
        break;
    default:
        port->segment->cut = !port->segment->cut;
    }
    port_changed(port);
}

static void disturb_once(void)
{
    struct host *host = random_host();
    struct port *port = &host->ports[1 + random_below((unsigned)host->port_count - 1)];
    unsigned choice = random_below(20);
    if (choice < 4) {
        restart(host);
    } else if (choice < 9) {
        disturb_port(port);
    } else if (choice < 10) {
        partition();
    } else if (choice < 12) {
        repair(20);
    } else {
        if (choice < 16)
            randomise_port(port_model_of(port));
        else if (choice < 18)
            randomise_role(model_of(host));
        else if (choice < 19)
            randomise_place(host);
        else
            host->system ^= 0x100;
        configure(host);
    }
}

void model_disturb(unsigned event_count)
{
    for (size_t i = 0; i < network.segment_count; i++) {
        struct segment *segment = &network.segments[i];
        segment->loss = one_in(2) ? random_below(40) : 0;
        segment->duplication = one_in(3) ? random_below(30) : 0;
        segment->jitter = one_in(2) ? random_below(one_in(4) ? 2000 : 50) * MILLISECOND : 0;
    }
    for (; event_count > 0; event_count--) {
        network_run(random_below(one_in(2) ? 12000 : 100) * MILLISECOND);
        disturb_once();
    }
    repair(6);
    network_run(random_below(3000) * MILLISECOND);
    for (size_t i = 0; i < network.segment_count; i++) {
        struct segment *segment = &network.segments[i];
        segment->loss = segment->duplication = 0;
        segment->jitter = 0;
        VEC_EACH (struct port *, port, &segment->ports)
            (*port)->deaf = (*port)->refuses = false;
    }
}

/* Putting a network together, and writing each host's configuration. */
#include "common/config/source.h"
#include "tests/support/network.h"

int network_reset(void **state)
{
    (void)state;
    EACH_HOST (host) {
        host_kill(host);
        for (size_t i = 0; i < host->port_count; i++) {
            free(host->ports[i].settings);
            VEC_FREE(&host->ports[i].state.addresses);
        }
        free(host->settings);
        VEC_FREE(&host->fib);
        VEC_FREE(&host->log);
    }
    for (size_t i = 0; i < network.segment_count; i++) {
        capture_clear(&network.segments[i]);
        VEC_FREE(&network.segments[i].ports);
    }
    network_drop_frames();
    network = (struct network){.now = 1000 * SECOND, .trace = getenv("SIM_TRACE") != NULL};
    return 0;
}

void port_add_address(struct port *port, const char *address)
{
    struct interface_address entry = {0};
    assert_true(prefix_parse(address, &entry.local));
    entry.subnet = entry.local;
    assert_true(VEC_ADD(&port->state.addresses, entry));
}

PRINTF_LIKE(2, 3) static void add_address(struct port *port, const char *format, ...)
{
    char text[64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    port_add_address(port, text);
}

void port_remove_addresses(struct port *port, enum family family)
{
    size_t kept = 0;
    VEC_EACH (const struct interface_address, address, &port->state.addresses)
        if (address->local.family != family || prefix_is_link_local(&address->local))
            port->state.addresses.at[kept++] = *address;
    port->state.addresses.count = kept;
}

static struct port *new_port(struct host *host, const char *settings)
{
    assert_true(host->port_count < MAX_PORTS);
    size_t index = host->port_count++;
    host->ports[index] = (struct port){
        .host = host,
        .settings = strdup(settings),
        .state = {(uint32_t)index + 1, UINT64_C(0x020000000000) | host->number << 8 | index, 1500,
                  .up = true, .ethernet = index > 0},
    };
    return &host->ports[index];
}

struct host *host_add(const char *settings)
{
    assert_true(network.host_count < MAX_HOSTS);
    struct host *host = &network.hosts[network.host_count++];
    unsigned number = (unsigned)network.host_count;
    *host = (struct host){number, .system = number, .area = 1, .settings = strdup(settings)};
    struct port *loopback = new_port(host, "passive = true;");
    add_address(loopback, "10.255.0.%u/32", number);
    add_address(loopback, "2001:db8:ffff::%u/128", number);
    return host;
}

struct segment *segment_add(bool broadcast)
{
    assert_true(network.segment_count < MAX_SEGMENTS);
    struct segment *segment = &network.segments[network.segment_count++];
    *segment = (struct segment){.number = (unsigned)network.segment_count, .broadcast = broadcast};
    return segment;
}

struct port *port_add(struct host *host, struct segment *segment, const char *settings)
{
    struct port *port = new_port(host, settings);
    port->segment = segment;
    port->broadcast = segment->broadcast;
    add_address(port, "10.0.%u.%u/24", segment->number, host->number);
    add_address(port, "2001:db8:%u::%u/64", segment->number, host->number);
    add_address(port, "fe80::%u/64", host->number);
    assert_true(VEC_ADD(&segment->ports, port));
    return port;
}

struct segment *link_add(struct host *a, struct host *b, const char *settings)
{
    struct segment *segment = segment_add(false);
    port_add(a, segment, settings);
    port_add(b, segment, settings);
    return segment;
}

PRINTF_LIKE(3, 0)
static void replace_settings(struct host *host, char **settings, const char *format,
                             va_list arguments)
{
    char *text = NULL;
    assert_true(vasprintf(&text, format, arguments) >= 0);
    free(*settings);
    *settings = text;
    if (host->router)
        host_reload(host);
}

void host_set(struct host *host, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    replace_settings(host, &host->settings, format, arguments);
    va_end(arguments);
}

void port_set(struct port *port, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    replace_settings(port->host, &port->settings, format, arguments);
    va_end(arguments);
}

static void write_config(FILE *out, const struct host *host)
{
    fprintf(out, "net = [\"49.%04x.%s.00\"", host->area, system_id_text(host->system).text);
    if (host->further_area)
        fprintf(out, ", \"49.%04x.%s.00\"", host->further_area, system_id_text(host->system).text);
    fprintf(out, "]; hostname = \"r%u\";\n%s\ninterfaces = (\n", host->number, host->settings);
    for (size_t i = 0; i < host->port_count; i++) {
        const struct port *port = &host->ports[i];
        if (!port->unlisted)
            fprintf(out, "  { name = \"eth%zu\"; network = \"%s\"; %s },\n", i,
                    port->broadcast ? "broadcast" : "point-to-point", port->settings);
    }
    fputs(");\n", out);
}

static struct config *load_config(const struct host *host, bool must_load)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    assert_non_null(out);
    write_config(out, host);
    fclose(out);
    if (network.trace)
        printf("%.6f r%u loads:\n%s", (double)network.now / SECOND, host->number, text);
    struct source *source = source_from_text("aslad.conf", text, length);
    assert_non_null(source);
    struct config *config = config_from_tree(source, source_root(source));
    if (!config && must_load) {
        source_report(source, stderr);
        fail_msg("this configuration is refused:\n%s", text);
    }
    source_free(source);
    free(text);
    return config;
}

struct config *host_load_config(const struct host *host)
{
    return load_config(host, true);
}

bool host_accepts(struct host *host, const char *settings)
{
    char *present = host->settings;
    host->settings = (char *)settings;
    struct config *config = load_config(host, false);
    host->settings = present;
    bool accepts = config != NULL;
    config_free(config);
    return accepts;
}

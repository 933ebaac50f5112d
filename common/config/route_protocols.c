/* The names of the kernel's routing protocols, as iproute2 has them. */
#include "common/config/sections.h"

#include <glob.h>
#include <linux/rtnetlink.h>
#include <string.h>

static const char *const names[UINT8_MAX + 1] = {
    [1] = "redirect", [2] = "kernel", [3] = "boot",   [4] = "static",      [8] = "gated",
    [9] = "ra",       [10] = "mrt",   [11] = "zebra", [12] = "bird",       [13] = "dnrouted",
    [14] = "xorp",    [15] = "ntk",   [16] = "dhcp",  [18] = "keepalived", [42] = "babel",
    [99] = "openr",   [186] = "bgp",  [187] = "isis", [188] = "ospf",      [189] = "rip",
    [192] = "eigrp",
};

const char *route_protocol_name(uint8_t protocol)
{
    return names[protocol];
}

/* Each line is a number and a name. */
static uint32_t number_in_file(const char *path, const char *name)
{
    FILE *file = fopen(path, "re");
    unsigned long found = 0;
    for (char line[256]; file && !found && fgets(line, sizeof line, file);) {
        char *rest;
        unsigned long number = strtoul(line, &rest, 0);
        const char *word = strtok_r(rest, " \t\r\n", &rest);
        found = word && strcmp(word, name) == 0 && number <= UINT8_MAX ? number : 0;
    }
    if (file)
        fclose(file);
    return (uint32_t)found;
}

static uint32_t number_of(struct source *source, const char *name)
{
    uint32_t found = 0;
    glob_t files = {0};
    for (uint32_t number = 0; number < COUNT_OF(names); number++)
        if (names[number] && strcasecmp(names[number], name) == 0)
            return number;
    if (!source_may_open_files(source))
        return 0;
    found = number_in_file("/etc/iproute2/rt_protos", name);
    glob("/etc/iproute2/rt_protos.d/*.conf", 0, NULL, &files);
    for (size_t i = 0; !found && i < files.gl_pathc; i++)
        found = number_in_file(files.gl_pathv[i], name);
    globfree(&files);
    return found;
}

bool read_route_protocol(struct source *source, const config_setting_t *setting, uint8_t *protocol)
{
    static const char *const common[] = {"static", "kernel", "boot", "bgp", "ospf", "bird", "dhcp"};
    const char *text = setting ? config_setting_get_string(setting) : NULL;
    double unused;
    uint32_t number = 0;
    if (!text || number_parse(text, &unused))
        value_u32(source, setting, 1, UINT8_MAX, &number);
    else if (!(number = number_of(source, text)))
        value_refuse_word(source, setting, "a name in rt_protos, such as \"static\", or a number",
                          common, COUNT_OF(common));
    if (number == RTPROT_ISIS)
        return value_refuse(source, setting, "another protocol; that one is aslad's own");
    *protocol = (uint8_t)number;
    return number != 0;
}

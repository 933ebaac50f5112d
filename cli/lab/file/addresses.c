/* Numbers go into hexadecimal fields as their decimal digits, so that router 10 reads as 10. */
#include "cli/lab/file/addresses.h"

#include "common/config/value.h"

#include <stdarg.h>
#include <string.h>

enum {
    MAX_ADDRESSES = 1024
};

struct wanted {
    address_list *list;
    const bool *families;
    bool needs_length;
};

void fill_in_address(address_list *list, const char *format, ...)
{
    char text[80];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    struct prefix address;
    need_memory(prefix_parse(text, &address) && VEC_ADD(list, address));
}

static void read_address(struct lab_reading *reading, const config_setting_t *setting,
                         struct wanted wanted)
{
    struct source *source = reading->source;
    const char *text = config_setting_get_string(setting);
    struct prefix address;
    if (!text || !prefix_parse(text, &address) || (wanted.needs_length && !strchr(text, '/')))
        value_refuse(source, setting, "%s",
                     wanted.needs_length
                         ? "addresses with their subnet's length, such as \"192.0.2.1/31\""
                         : "addresses such as \"192.0.2.1\" or \"2001:db8::1\"");
    else if (!address_suits_interface(&address))
        source_error(source, setting, "%s cannot be an interface's address",
                     prefix_text(&address).text);
    else if (!wanted.families[address.family])
        source_error(source, setting, "%s cannot be used where %s = false",
                     prefix_text(&address).text, address.family == FAMILY_IPV4 ? "ipv4" : "ipv6");
    else if (address_is_listed(wanted.list, &address))
        source_error(source, setting, "duplicate address %s", address_text(&address).text);
    else
        need_memory(VEC_ADD(wanted.list, address));
}

static void read_addresses(struct lab_reading *reading, const config_setting_t *setting,
                           struct wanted wanted)
{
    if (config_setting_is_scalar(setting) || config_setting_is_group(setting))
        read_address(reading, setting, wanted);
    else if (config_setting_length(setting) > MAX_ADDRESSES)
        source_error(reading->source, setting, "an interface has at most %d addresses",
                     MAX_ADDRESSES);
    else
        VALUE_EACH (item, setting)
            read_address(reading, item, wanted);
}

void read_loopback(struct lab_reading *reading, const config_setting_t *setting, size_t router)
{
    struct plan_router *at = &reading->lab->plan.routers.at[router];
    size_t number = router + 1;
    if (setting) {
        read_addresses(reading, setting,
                       (struct wanted){&at->loopback, (bool[]){true, at->ipv6}, false});
        return;
    }
    fill_in_address(&at->loopback, "10.0.%zu.%zu", number / 256, number % 256);
    if (at->ipv6)
        fill_in_address(&at->loopback, "2001:db8::%zu", number);
}

void read_link_addresses(struct lab_reading *reading, const config_setting_t *setting,
                         struct plan_end *end)
{
    read_addresses(reading, setting, (struct wanted){&end->addresses, end->families, true});
}

void fill_in_link_addresses(struct lab_reading *reading, const config_setting_t *entry,
                            struct plan_end *end)
{
    size_t link = reading->lab->plan.links.count + 1;
    int host = config_setting_index(entry) + 1;
    if (end->families[FAMILY_IPV4])
        fill_in_address(&end->addresses, "10.%zu.%zu.%d/24", 1 + link / 256, link % 256, host);
    if (end->families[FAMILY_IPV6])
        fill_in_address(&end->addresses, "2001:db8:%zu::%d/64", link, host);
}

uint64_t filled_in_mac(const struct lab_reading *reading, const config_setting_t *entry)
{
    return UINT64_C(0x02) << 40 | (reading->lab->plan.links.count + 1) << 8 |
           (unsigned)(config_setting_index(entry) + 1);
}

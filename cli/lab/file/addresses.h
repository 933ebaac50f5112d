/* A lab's addresses: those that its file gives, and those that follow from the order in it. */
#ifndef CLI_LAB_FILE_ADDRESSES_H
#define CLI_LAB_FILE_ADDRESSES_H

#include "cli/lab/file/reading.h"

PRINTF_LIKE(2, 3) void fill_in_address(address_list *list, const char *format, ...);

/* With a NULL setting they are filled in. */
void read_loopback(struct lab_reading *reading, const config_setting_t *setting, size_t router);
void read_link_addresses(struct lab_reading *reading, const config_setting_t *setting,
                         struct plan_end *end);

/* `entry` is an end of the link that is being read. */
void fill_in_link_addresses(struct lab_reading *reading, const config_setting_t *entry,
                            struct plan_end *end);
uint64_t filled_in_mac(const struct lab_reading *reading, const config_setting_t *entry);

#endif

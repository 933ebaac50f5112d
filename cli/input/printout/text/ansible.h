/*
 * What routers printed, taken out of Ansible's log of it. The log is no JSON or YAML document, and
 * once it has been cut, wrapped or quoted in a mail not even its results are, so it is read by
 * line.
 */
#ifndef CLI_INPUT_PRINTOUT_TEXT_ANSIBLE_H
#define CLI_INPUT_PRINTOUT_TEXT_ANSIBLE_H

#include "cli/input/printout/text/lines.h"

#define ANSIBLE_PROMPT "ansible#"

/* What one command printed. Its first line is a prompt, and so is its last unless it was cut off.
 */
struct ansible_output {
    size_t start; /* in the text */
    char host[64];
    uint64_t digest;
};

struct ansible_log {
    u8_vec text; /* for lines_split, which will give each line the number that it has in the log */
    VEC(struct ansible_output)
    outputs; /* those that mention an LSP or system IDs, without repeats */
};

/* `text` has passed file_normalise. False if it is no such log. Free `log` in either case. */
bool ansible_log_read(struct ansible_log *log, const char *text);
void ansible_log_free(struct ansible_log *log);

#endif

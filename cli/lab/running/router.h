/* One router of a running lab: its state, its settings, its log and its control socket. */
#ifndef CLI_LAB_RUNNING_ROUTER_H
#define CLI_LAB_RUNNING_ROUTER_H

#include "cli/lab/running/session.h"
#include "common/config/config.h"

#include <jansson.h>
#include <stdio.h>

/* In an FRR router's folder, which is its /run/frr: a link to where its programs are. */
#define FRR_PROGRAMS_LINK "programs"

enum router_state {
    ROUTER_RUNNING,
    ROUTER_STOPPED, /* by `lab stop` */
    ROUTER_EXITED,  /* by itself, or by someone else's signal */
};

enum router_state router_state(const struct lab *lab, size_t router);
/* Of aslad or isisd; 0 if it is not running. */
pid_t router_pid(const struct lab *lab, size_t router);

/* Its present settings; NULL after printing the errors. Warnings are not repeated. */
struct config *router_load_config(const struct lab *lab, size_t router);
/*
 * The same, but a daemon runs on when its file is edited into a bad one. Then this sets
 * `file_is_bad`, and gives the settings that the lab last wrote.
 */
struct config *router_working_config(const struct lab *lab, size_t router, bool *file_is_bad);
/* Replaces its aslad.conf in one step. On false, errno says why. */
bool router_write_config(const struct lab *lab, size_t router, const char *text);

/* A control request to an aslad. On NULL, `why` holds a sentence. */
enum {
    ROUTER_ERROR_SIZE = 512
};
json_t *router_ask(const struct lab *lab, size_t router, const char *request, char *why);

/* Copies the last `lines` lines of one of its logs, or all for 0. */
bool router_print_log(const struct lab *lab, size_t router, const char *file, size_t lines,
                      FILE *out);

/*
 * For a process inside the lab: takes on the router's network and hostname, and its files where
 * aslactl and vtysh look for them.
 */
bool router_enter(const struct lab *lab, size_t router);

#endif

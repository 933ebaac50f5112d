/*
 * A running lab, as a command sees it.
 *
 * All of a lab's state is in a tmpfs that only its own mount namespace holds, and its name is an
 * abstract socket, so both vanish with its last process. From outside, the files are reached
 * through /proc/PID/root of the supervisor, which the kernel keeps from other users:
 *
 *   /run/netns/ROUTER                  the network namespaces
 *   /run/aslactl-lab/plan, name        what it is
 *   /run/aslactl-lab/bin/, folder      links to the programs and to the lab file's folder
 *   /run/aslactl-lab/routers/ROUTER/   aslad.conf and a copy, aslad.sock, log, and locks
 */
#ifndef CLI_LAB_RUNNING_SESSION_H
#define CLI_LAB_RUNNING_SESSION_H

#include "cli/base/clock.h"
#include "cli/base/complain.h"
#include "cli/lab/base/files.h"
#include "cli/lab/base/plan.h"

#include <sys/types.h>

#define LAB_FOLDER "/run/aslactl-lab"

struct lab {
    char name[LAB_NAME_SIZE];
    pid_t supervisor; /* 1 when seen from inside */
    struct plan plan;
    usec deadline; /* when this command must give up, whatever it is doing; 0 for never */
};

static inline bool lab_is_late(const struct lab *lab)
{
    return lab->deadline && monotonic_now() >= lab->deadline;
}

struct lab_path {
    char text[256];
};

/* A file of the lab's, by a name that works in this process. The format gives an absolute name. */
PRINTF_LIKE(2, 3) struct lab_path lab_path(const struct lab *lab, const char *format, ...);
struct lab_path lab_router_path(const struct lab *lab, size_t router, const char *file);

/* A bound socket that holds the name, or -1 with errno set. The supervisor listens on it. */
int lab_claim_name(const char *name);

typedef VEC(struct lab) lab_list;
/* This user's labs, by name, without their plans. */
void lab_find_all(lab_list *labs);
/* Whether this process runs in a lab. */
bool lab_is_around(void);

/* The lab of that name; with NULL, the one of the environment, or else the only one. */
bool lab_open(struct lab *lab, const char *name);
/* The same, with an empty plan if another version of aslactl has started it. */
bool lab_open_to_end(struct lab *lab, const char *name);
void lab_close(struct lab *lab);

/* Like the plan's, but these print an error that lists the names. */
bool lab_find_router(const struct lab *lab, const char *name, size_t *router);
bool lab_find_link(const struct lab *lab, const char *name, size_t *link);

/*
 * Keeps other commands from changing the lab until the descriptor is closed. -1 on error, with
 * errno EWOULDBLOCK if the deadline, which may be 0, has passed.
 */
int lab_lock(const struct lab *lab, usec deadline);

#endif

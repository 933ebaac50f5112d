#include "cli/lab/programs.h"

#include "cli/lab/frr/daemons.h"
#include "cli/lab/lab.h"
#include "cli/lab/running/process.h"
#include "cli/lab/running/router.h"

#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef SBINDIR
#define SBINDIR "/usr/sbin"
#endif

#define START_PATIENCE (60 * SECOND)
#define STOP_PATIENCE (10 * SECOND)

static bool has_aslad(const char *folder, size_t length, const char *below, char *path)
{
    char candidate[PATH_MAX];
    snprintf(candidate, sizeof candidate, "%.*s%s/aslad", (int)length, folder, below);
    return length && lab_is_program(candidate) && realpath(candidate, path);
}

bool router_find_aslad(const char *aslactl, char *path)
{
    size_t length = (size_t)(strrchr(aslactl, '/') - aslactl);
    if (has_aslad(aslactl, length, "", path) || has_aslad(aslactl, length, "/../sbin", path) ||
        has_aslad(SBINDIR, strlen(SBINDIR), "", path))
        return true;
    for (const char *at = getenv("PATH"); at && *at; at += length + (at[length] == ':')) {
        length = strcspn(at, ":");
        if (has_aslad(at, length, "", path))
            return true;
    }
    return REFUSE("cannot find aslad: it is not beside %s, in ../sbin, in %s or on PATH", aslactl,
                  SBINDIR);
}

/*
 * In a large lab a router that waits for its turn finds many LSPs to handle at once, which is far
 * cheaper than waking for each. It also leaves the processor to the commands that watch the time.
 */
static void make_patient(pid_t daemon)
{
    enum {
        LOWER_PRIORITY = 10
    };
    sched_setscheduler(daemon, SCHED_BATCH, &(struct sched_param){0});
    setpriority(PRIO_PROCESS, (id_t)daemon, getpriority(PRIO_PROCESS, 0) + LOWER_PRIORITY);
}

static pid_t spawn_aslad(const struct lab *lab, size_t router)
{
    struct lab_path config = lab_router_path(lab, router, "aslad.conf");
    struct lab_path socket = lab_router_path(lab, router, "aslad.sock");
    const char *program = LAB_FOLDER "/bin/aslad";
    const char *argv[] = {program, "--config", config.text, "--socket", socket.text, NULL};
    unlink(socket.text);
    pid_t daemon = process_join_router(lab, router)
                       ? process_spawn(argv, lab_router_path(lab, router, "log").text,
                                       lab_router_path(lab, router, "lock").text)
                       : -1;
    if (daemon > 0 && plan_is_large(&lab->plan))
        make_patient(daemon);
    return daemon;
}

/* FRR takes several steps to start, so each router gets a process that takes them. */
static pid_t fork_frr_starter(const struct lab *lab, size_t router)
{
    pid_t child = fork();
    if (child == 0)
        _exit(router_enter(lab, router) && frr_start(lab, router) ? OUTCOME_DONE : OUTCOME_ERROR);
    if (child < 0)
        complain_of_errno("cannot start FRR");
    return child;
}

static bool await_aslad(const struct lab *lab, size_t router)
{
    usec deadline = monotonic_now() + START_PATIENCE;
    while (router_pid(lab, router) && monotonic_now() < deadline) {
        if (lab_socket_listens(lab_router_path(lab, router, "aslad.sock").text))
            return true;
        if (lab_is_late(lab))
            return false;
        pause_for(5 * MILLISECOND);
    }
    complain("router %s did not start; its log ends:", lab->plan.routers.at[router].name);
    router_print_log(lab, router, "log", 5, stderr);
    return false;
}

/* Commands and hooks address this lab, with this aslactl; ip and nft are in the sbin folders. */
static void set_environment(const struct lab *lab)
{
    process_extend_path(LAB_FOLDER "/bin", ":/usr/sbin:/sbin");
    setenv(LAB_VARIABLE, lab->name, 1);
}

struct range {
    size_t first;
    size_t count;
};

/* `children` gets each aslad, and the starter of each FRR. */
static bool spawn_all(const struct lab *lab, const struct range *range, pid_t *children)
{
    /* Routers that begin together do not each flood every stage of a growing network. */
    bool together = plan_is_large(&lab->plan) && range->count > 1;
    size_t end = range->first + range->count;
    for (size_t router = range->first; router < end; router++) {
        bool is_frr = lab->plan.routers.at[router].is_frr;
        if (router_pid(lab, router))
            continue;
        if (lab_is_late(lab) || (is_frr && !router_stop(lab, router, true)))
            return false;
        children[router] = is_frr ? fork_frr_starter(lab, router) : spawn_aslad(lab, router);
        unlink(lab_router_path(lab, router, "stopped").text);
        if (children[router] < 0)
            return false;
        if (together && !is_frr)
            kill(children[router], SIGSTOP);
    }
    for (size_t router = range->first; together && router < end; router++)
        if (children[router])
            kill(children[router], SIGCONT);
    return true;
}

static int start_inside(const struct lab *lab, void *argument)
{
    const struct range *range = argument;
    pid_t children[PLAN_MAX_ROUTERS] = {0};
    /* Linux shares the processor between sessions, so all the daemons together count as one. */
    setsid();
    set_environment(lab);
    /* The daemons must not report to a service manager that watches the caller. */
    unsetenv("NOTIFY_SOCKET");
    unsetenv("JOURNAL_STREAM");
    bool started =
        (chdir(LAB_FOLDER "/folder") == 0 || chdir("/") == 0) && spawn_all(lab, range, children);
    for (size_t router = range->first; started && router < range->first + range->count; router++)
        if (!lab->plan.routers.at[router].is_frr)
            started = await_aslad(lab, router);
        else if (children[router])
            started = process_wait(children[router]) == OUTCOME_DONE;
    return started ? OUTCOME_DONE : OUTCOME_ERROR;
}

bool routers_start(const struct lab *lab, size_t first, size_t count)
{
    return process_step_inside(lab, start_inside, &(struct range){first, count});
}

bool router_stop(const struct lab *lab, size_t router, bool kill_it)
{
    const char *name = lab->plan.routers.at[router].name;
    if (!lab_write_file(lab_router_path(lab, router, "stopped").text, ""))
        return REFUSE_ERRNO("cannot stop %s", name);
    for (const char *const *lock = frr_locks; *lock; lock++) {
        pid_t pid = process_holding(lab_router_path(lab, router, *lock).text);
        if (!pid || (!kill_it && process_end(pid, SIGTERM, STOP_PATIENCE)))
            continue;
        if (!kill_it)
            complain("%s did not end on SIGTERM; killing it", name);
        if (!process_end(pid, SIGKILL, STOP_PATIENCE))
            return REFUSE("%s does not end", name);
    }
    return true;
}

struct command {
    const size_t *router;
    char **argv;
};

static int run_command_inside(const struct lab *lab, void *argument)
{
    const struct command *command = argument;
    if (command->router && !router_enter(lab, *command->router))
        return OUTCOME_ERROR;
    set_environment(lab);
    execvp(command->argv[0], command->argv);
    int status = errno == ENOENT ? 127 : 126;
    complain_of_errno("cannot run %s", command->argv[0]);
    return status;
}

int router_run_command(const struct lab *lab, const size_t *router, char **argv)
{
    return process_run_inside(lab, run_command_inside, &(struct command){router, argv});
}

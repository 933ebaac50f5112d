/* Runs FRR's daemons in a router, and talks to them. */
#include "cli/lab/frr/daemons.h"

#include "cli/lab/frr/translate.h"
#include "cli/lab/running/process.h"
#include "cli/lab/running/router.h"

#include <string.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

#define START_PATIENCE (60 * SECOND)
#define ISISD_FILE "/run/frr/first.conf"

const char *const frr_locks[] = {"lock", "bfdd.lock", "zebra.lock", "mgmtd.lock", NULL};

static bool fail_with_log(const struct lab *lab, size_t router, const char *what, const char *log)
{
    complain("FRR router %s %s; its log ends:", lab->plan.routers.at[router].name, what);
    router_print_log(lab, router, log, 12, stderr);
    return false;
}

/*
 * A user namespace has no user but root, and FRR runs as root only if root is in its vty group.
 * It also leaves files in /var/tmp and /var/lib/frr. So the daemons get their own view of these.
 */
static bool mount_private_files(void)
{
    return (lab_write_file("/run/frr/group", "root:x:0:\nfrrvty:x:0:root\n") &&
            mount("/run/frr/group", "/etc/group", NULL, MS_BIND, NULL) == 0 &&
            mount("frr", "/var/tmp", "tmpfs", MS_NOSUID | MS_NODEV, NULL) == 0 &&
            mount("frr", "/var/lib", "tmpfs", MS_NOSUID | MS_NODEV, NULL) == 0 &&
            mkdir("/var/lib/frr", 0700) == 0 && lab_write_file("/run/frr/vtysh.conf", "")) ||
           REFUSE_ERRNO("cannot prepare FRR's files");
}

static struct lab_path vty_path(const struct lab *lab, size_t router, const char *daemon)
{
    char file[32];
    snprintf(file, sizeof file, "%s.vty", daemon);
    return lab_router_path(lab, router, file);
}

/* From version 9 on, a daemon that mgmtd configures takes no file: then `file` is NULL. */
static bool start_daemon(const struct lab *lab, size_t router, const char *name, const char *lock,
                         const char *file)
{
    char program[64];
    snprintf(program, sizeof program, "/run/frr/" FRR_PROGRAMS_LINK "/%s", name);
    const char *argv[] = {
        program, "-uroot", "-groot", "-P0", "--log=stdout", "--limit-fds=1024", file ? "-f" : NULL,
        file,    NULL};
    struct lab_path lock_path = lab_router_path(lab, router, lock);
    if (process_spawn(argv, lab_router_path(lab, router, "log").text, lock_path.text) < 0)
        return false;
    usec deadline = monotonic_now() + START_PATIENCE;
    while (process_holding(lock_path.text) && monotonic_now() < deadline) {
        if (lab_socket_listens(vty_path(lab, router, name).text))
            return true;
        if (lab_is_late(lab))
            return false;
        pause_for(10 * MILLISECOND);
    }
    return fail_with_log(lab, router, "did not start", "log");
}

static bool start_bfdd_if_needed(const struct lab *lab, size_t router,
                                 const struct settings *settings)
{
    bool needed = false;
    VEC_EACH (const struct interface_settings, interface, &settings->interfaces)
        needed |= interface->bfd.interval && !interface->passive;
    return !needed || process_holding(lab_router_path(lab, router, "bfdd.lock").text) ||
           start_daemon(lab, router, "bfdd", "bfdd.lock", "/dev/null");
}

static bool configure(const struct lab *lab, size_t router, const struct settings *settings,
                      const struct settings *old)
{
    struct lab_path path = lab_router_path(lab, router, old ? "change.conf" : "frr.conf");
    FILE *out = fopen(path.text, "we");
    if (out) {
        frr_write_commands(out, settings, old, lab->plan.routers.at[router].is_frr_10);
        char *lines = lab_read_file(lab_router_path(lab, router, FRR_LINES_FILE).text);
        fputs(lines ? lines : "", out);
        free(lines);
    }
    if (!out || fclose(out) != 0)
        return REFUSE_ERRNO("cannot write %s", path.text);
    const char *argv[] = {"vtysh", "-f", path.text, NULL};
    struct lab_path log = lab_router_path(lab, router, "vtysh.log");
    unlink(log.text);
    pid_t vtysh = process_spawn(argv, log.text, NULL);
    return vtysh > 0 && (process_wait(vtysh) == 0 ||
                         fail_with_log(lab, router, "refused its configuration", "vtysh.log"));
}

/*
 * vtysh commits a file in FRR's own order, so that circuits would come up on default timers and
 * the first LSP would take 30 s. isisd therefore reads its part before it sees any interface.
 */
static bool write_isisd_file(const struct settings *settings, bool is_10)
{
    char *commands = frr_isisd_commands(settings, is_10);
    bool written = lab_write_file(ISISD_FILE, commands);
    free(commands);
    return written || REFUSE_ERRNO("cannot write " ISISD_FILE);
}

bool frr_start(const struct lab *lab, size_t router)
{
    struct config *config = router_load_config(lab, router);
    bool is_10 = lab->plan.routers.at[router].is_frr_10;
    bool started = config && mount_private_files() && write_isisd_file(&config->router, is_10) &&
                   (!is_10 || start_daemon(lab, router, "mgmtd", "mgmtd.lock", NULL)) &&
                   start_daemon(lab, router, "zebra", "zebra.lock", is_10 ? NULL : "/dev/null") &&
                   start_bfdd_if_needed(lab, router, &config->router) &&
                   start_daemon(lab, router, "isisd", "lock", ISISD_FILE) &&
                   configure(lab, router, &config->router, NULL);
    config_free(config);
    return started;
}

struct change {
    size_t router;
    const struct settings *settings;
    const struct settings *old;
};

static int reconfigure_inside(const struct lab *lab, void *argument)
{
    const struct change *change = argument;
    return router_enter(lab, change->router) && mount_private_files() &&
                   start_bfdd_if_needed(lab, change->router, change->settings) &&
                   configure(lab, change->router, change->settings, change->old)
               ? OUTCOME_DONE
               : OUTCOME_ERROR;
}

bool frr_reconfigure(const struct lab *lab, size_t router, const struct settings *settings,
                     const struct settings *old)
{
    struct change change = {router, settings, old};
    return process_step_inside(lab, reconfigure_inside, &change);
}

/* As vtysh does it, but without the start-up: a command and its answer each end in a NUL. */
char *frr_show(const struct lab *lab, size_t router, const char *daemon, const char *command)
{
    int fd = lab_connect(vty_path(lab, router, daemon).text);
    FILE *in = fd < 0 ? NULL : fdopen(fd, "r");
    if (!in) {
        if (fd >= 0)
            close(fd);
        return NULL;
    }
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){.tv_sec = 2}, sizeof(struct timeval));
    char *answer = NULL;
    size_t size = 0;
    ssize_t length = send(fd, command, strlen(command) + 1, MSG_NOSIGNAL) > 0
                         ? getdelim(&answer, &size, '\0', in)
                         : -1;
    fclose(in);
    if (length > 0 && answer[length - 1] == '\0')
        return answer;
    free(answer);
    return NULL;
}

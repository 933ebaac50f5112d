#include "cli/lab/router.h"

#include "cli/lab/frr.h"
#include "cli/lab/lab.h"
#include "cli/lab/process.h"
#include "common/control/client.h"

#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#ifndef SBINDIR
#define SBINDIR "/usr/sbin"
#endif

#define START_PATIENCE (60 * SECOND)
#define STOP_PATIENCE (10 * SECOND)

/* Each daemon holds one of these. FRR's two are in the order in which they stop. */
static const char *const locks[] = {"lock", FRR_ZEBRA_LOCK};

pid_t router_pid(const struct lab *lab, size_t router)
{
    return process_holding(lab_router_path(lab, router, "lock").text);
}

enum router_state router_state(const struct lab *lab, size_t router)
{
    if (router_pid(lab, router))
        return ROUTER_RUNNING;
    return access(lab_router_path(lab, router, "stopped").text, F_OK) == 0 ? ROUTER_STOPPED
                                                                           : ROUTER_EXITED;
}

static struct config *load_config(const struct lab *lab, size_t router, const char *file,
                                  bool quietly)
{
    struct source *source = source_read(lab_router_path(lab, router, file).text);
    if (!source) {
        lab_error("out of memory");
        return NULL;
    }
    struct config *config = config_from_tree(source, source_root(source));
    if (!config && !quietly)
        source_report(source, stderr);
    source_free(source);
    return config;
}

struct config *router_load_config(const struct lab *lab, size_t router)
{
    return load_config(lab, router, "aslad.conf", false);
}

struct config *router_working_config(const struct lab *lab, size_t router, bool *file_is_bad)
{
    struct config *config = load_config(lab, router, "aslad.conf", true);
    *file_is_bad = !config;
    return config ? config : load_config(lab, router, "aslad.conf.good", false);
}

bool router_write_config(const struct lab *lab, size_t router, const char *text)
{
    static const char *const files[] = {"aslad.conf", "aslad.conf.good"};
    struct lab_path draft = lab_router_path(lab, router, "aslad.conf.new");
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (!lab_write_file(draft.text, text) ||
            rename(draft.text, lab_router_path(lab, router, files[i]).text) != 0)
            return false;
    return true;
}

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
    return lab_error("cannot find aslad: it is not beside %s, in ../sbin, in %s or on PATH",
                     aslactl, SBINDIR);
}

static bool bind_folder(const struct lab *lab, size_t router, const char *target)
{
    return mount(lab_router_path(lab, router, "").text, target, NULL, MS_BIND, NULL) == 0 ||
           lab_system_error("cannot mount on %s", target);
}

bool router_enter(const struct lab *lab, size_t router)
{
    const struct plan_router *at = &lab->plan.routers.at[router];
    if (!process_join_router(lab, router))
        return false;
    if (unshare(CLONE_NEWNS | CLONE_NEWUTS) != 0 || sethostname(at->name, strlen(at->name)) != 0)
        return lab_system_error("cannot enter router %s", at->name);
    /* This shows the router's interfaces in /sys/class/net; most commands can do without. */
    mount("sysfs", "/sys", "sysfs", MS_NOSUID | MS_NODEV | MS_NOEXEC | MS_RDONLY, NULL);
    if (!at->is_frr)
        return bind_folder(lab, router, "/run/aslad");
    setenv("VTYSH_HISTFILE", "/run/frr/history", 1);
    return bind_folder(lab, router, "/run/frr") && bind_folder(lab, router, "/etc/frr");
}

static bool spawn_aslad(const struct lab *lab, size_t router)
{
    struct lab_path config = lab_router_path(lab, router, "aslad.conf");
    struct lab_path socket = lab_router_path(lab, router, "aslad.sock");
    const char *program = LAB_FOLDER "/bin/aslad";
    const char *argv[] = {program, "--config", config.text, "--socket", socket.text, NULL};
    unlink(socket.text);
    return process_join_router(lab, router) &&
           process_spawn(argv, lab_router_path(lab, router, "log").text,
                         lab_router_path(lab, router, "lock").text) > 0;
}

/* FRR takes several steps to start, so each router gets a process that takes them. */
static pid_t fork_frr_starter(const struct lab *lab, size_t router)
{
    pid_t child = fork();
    if (child == 0)
        _exit(router_enter(lab, router) && frr_start(lab, router) ? OUTCOME_DONE : OUTCOME_ERROR);
    if (child < 0)
        lab_system_error("cannot start FRR");
    return child;
}

static bool await_aslad(const struct lab *lab, size_t router)
{
    usec deadline = lab_now() + START_PATIENCE;
    while (router_pid(lab, router) && lab_now() < deadline) {
        if (lab_socket_listens(lab_router_path(lab, router, "aslad.sock").text))
            return true;
        lab_sleep(5 * MILLISECOND);
    }
    lab_error("router %s did not start; its log ends:", lab->plan.routers.at[router].name);
    router_print_log(lab, router, 5, stderr);
    return false;
}

/* Commands and hooks address this lab, with this aslactl; ip and nft are in the sbin folders. */
static void set_environment(const struct lab *lab)
{
    const char *old = getenv("PATH");
    char *path;
    if (asprintf(&path, LAB_FOLDER "/bin:%s:/usr/sbin:/sbin", old ? old : "/usr/bin:/bin") >= 0) {
        setenv("PATH", path, 1);
        free(path);
    }
    setenv(LAB_VARIABLE, lab->name, 1);
}

struct range {
    size_t first;
    size_t count;
};

static int start_inside(const struct lab *lab, void *argument)
{
    const struct range *range = argument;
    size_t end = range->first + range->count;
    pid_t starters[PLAN_MAX_ROUTERS] = {0};
    set_environment(lab);
    /* The daemons must not report to a service manager that watches the caller. */
    unsetenv("NOTIFY_SOCKET");
    unsetenv("JOURNAL_STREAM");
    bool started = chdir(LAB_FOLDER "/folder") == 0 || chdir("/") == 0;
    for (size_t router = range->first; started && router < end; router++) {
        if (router_pid(lab, router))
            continue;
        if (lab->plan.routers.at[router].is_frr)
            started = router_stop(lab, router, true) &&
                      (starters[router] = fork_frr_starter(lab, router)) > 0;
        else
            started = spawn_aslad(lab, router);
        unlink(lab_router_path(lab, router, "stopped").text);
    }
    for (size_t router = range->first; started && router < end; router++)
        if (!lab->plan.routers.at[router].is_frr)
            started = await_aslad(lab, router);
        else if (starters[router])
            started = process_wait(starters[router]) == OUTCOME_DONE;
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
        return lab_system_error("cannot stop %s", name);
    for (size_t i = 0; i < COUNT_OF(locks); i++) {
        pid_t pid = process_holding(lab_router_path(lab, router, locks[i]).text);
        if (!pid || (!kill_it && process_end(pid, SIGTERM, STOP_PATIENCE)))
            continue;
        if (!kill_it)
            lab_error("%s did not end on SIGTERM; killing it", name);
        if (!process_end(pid, SIGKILL, STOP_PATIENCE))
            return lab_error("%s does not end", name);
    }
    return true;
}

json_t *router_ask(const struct lab *lab, size_t router, const char *request, char *why)
{
    struct control_client client;
    json_t *answer = control_ask(&client, lab_router_path(lab, router, "aslad.sock").text, request);
    if (!answer)
        snprintf(why, ROUTER_ERROR_SIZE, "%s", client.error);
    return answer;
}

bool router_print_log(const struct lab *lab, size_t router, size_t lines, FILE *out)
{
    char *log = lab_read_file(lab_router_path(lab, router, "log").text);
    if (!log)
        return lab_system_error("no log of %s", lab->plan.routers.at[router].name);
    const char *start = lines ? log + strlen(log) : log;
    for (size_t seen = 0; start > log; start--)
        if (start[-1] == '\n' && *start && ++seen == lines)
            break;
    /* FRR logs what the network sends as it came; aslad has made it safe already. */
    while (*start) {
        size_t length = strcspn(start, "\n");
        char safe[8 * SAFE_TEXT_SIZE];
        text_make_safe(safe, sizeof safe, start, length);
        if (lab->plan.routers.at[router].is_frr)
            fprintf(out, "%s\n", safe);
        else
            fprintf(out, "%.*s\n", (int)length, start);
        start += length + (start[length] == '\n');
    }
    free(log);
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
    lab_system_error("cannot run %s", command->argv[0]);
    return status;
}

int router_run_command(const struct lab *lab, const size_t *router, char **argv)
{
    return process_run_inside(lab, run_command_inside, &(struct command){router, argv});
}

#include "common/report/tree.h"
#include "daemon/daemon.h"
#include "lib/path/te_graph.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static void detach_from_daemon(void)
{
    sigset_t none;
    sigemptyset(&none);
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setpgid(0, 0);
    close_range(STDERR_FILENO + 1, ~0U, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0);
}

/* A file in memory, unlike a pipe, cannot block on a command that does not read. */
static bool feed_tree(const struct daemon *daemon, struct viewpoint viewpoint)
{
    int fd = memfd_create("spf", MFD_CLOEXEC);
    FILE *tree = fd < 0 ? NULL : fdopen(fd, "w");
    return tree &&
           report_tree(tree, &daemon->router->database, node_of(daemon->config->router.system, 0),
                       viewpoint, daemon->config->hook.metric) &&
           fflush(tree) == 0 && lseek(fd, 0, SEEK_SET) == 0 && dup2(fd, STDIN_FILENO) >= 0;
}

static _Noreturn void run_in_child(const struct daemon *daemon, enum app app)
{
    const struct settings *settings = &daemon->config->router;
    struct hook_notes *notes = daemon->hook.notes;
    struct viewpoint viewpoint = {app, migration_stage(&settings->migration, NULL, app),
                                  settings->rules};
    const struct lsdb *db =
        router_lsdb(daemon->router, settings->levels & LEVEL_2 ? LEVEL_2 : LEVEL_1);
    uint64_t digest = 0;
    detach_from_daemon();
    if (te_digest(db, viewpoint, &digest)) {
        if (digest == notes->digests[app])
            _exit(0);
        notes->digests[app] = digest;
        notes->started = true;
        if (feed_tree(daemon, viewpoint) &&
            setenv("ASLAD_APPLICATION", app_name(app).text, 1) == 0 &&
            unsetenv("NOTIFY_SOCKET") == 0)
            execvp(daemon->config->hook.command.at[0], daemon->config->hook.command.at);
    }
    notes->error = errno ? errno : ENOMEM;
    _exit(1);
}

PRINTF_LIKE(2, 3) static void report_failure(struct hook *hook, const char *format, ...)
{
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    hook->failures++;
    if (log_is_due(&hook->quiet_until))
        log_line(LOG_LEVEL_WARNING, "spf-hook for %s %s", app_name(hook->app).text, cause);
}

static void on_exit_of_child(struct ev_loop *loop, ev_child *watcher, int events)
{
    (void)events;
    struct daemon *daemon = ev_userdata(loop);
    struct hook *hook = &daemon->hook;
    const struct hook_config *config = &daemon->config->hook;
    int status = watcher->rstatus;
    ev_child_stop(loop, watcher);
    ev_timer_stop(loop, &hook->timeout);
    hook->runs += hook->notes->started;
    hook->timeouts += hook->timed_out;
    if (hook->notes->error) /* it never saw that view */
        hook->notes->digests[hook->app] = 0;
    if (hook->timed_out)
        report_failure(hook, "timed out, and was killed");
    else if (hook->notes->error)
        report_failure(hook, "cannot run %s: %s",
                       config->command.count ? config->command.at[0] : "",
                       strerror(hook->notes->error));
    else if (WIFSIGNALED(status))
        report_failure(hook, "failed: it was ended by signal %d", WTERMSIG(status));
    else if (WEXITSTATUS(status))
        report_failure(hook, "failed with exit status %d", WEXITSTATUS(status));
}

static void on_timeout(struct ev_loop *loop, ev_timer *watcher, int events)
{
    (void)watcher, (void)events;
    struct hook *hook = &((struct daemon *)ev_userdata(loop))->hook;
    if (ev_is_pending(&hook->child))
        return;
    hook->timed_out = true;
    kill(-hook->child.pid, SIGKILL);
    kill(hook->child.pid, SIGKILL); /* it may have left its group */
}

void hook_run(struct daemon *daemon)
{
    struct hook *hook = &daemon->hook;
    if (app_set_empty(hook->stale) || ev_is_active(&hook->child))
        return;
    do
        hook->app = (hook->app + 1) % APP_COUNT;
    while (!app_set_has(hook->stale, hook->app));
    hook->stale = app_set_minus(hook->stale, app_set_of(hook->app));
    hook->notes->started = hook->timed_out = false;
    hook->notes->error = 0;
    pid_t pid = fork();
    if (pid == 0)
        run_in_child(daemon, hook->app);
    if (pid < 0) {
        report_failure(hook, "cannot start: %s", strerror(errno));
        return;
    }
    setpgid(pid, pid);
    ev_child_init(&hook->child, on_exit_of_child, pid, 0);
    ev_child_start(daemon->loop, &hook->child);
    ev_timer_init(&hook->timeout, on_timeout, (double)daemon->config->hook.timeout / SECOND, 0);
    ev_timer_start(daemon->loop, &hook->timeout);
}

void hook_note_change(struct daemon *daemon)
{
    if (daemon->config->hook.command.count)
        daemon->hook.stale = daemon->config->hook.applications;
}

static bool hooks_equal(const struct hook_config *a, const struct hook_config *b)
{
    if (a->command.count != b->command.count || a->metric != b->metric)
        return false;
    for (size_t i = 0; i + 1 < a->command.count; i++)
        if (strcmp(a->command.at[i], b->command.at[i]) != 0)
            return false;
    return true;
}

/* The SPF that follows every reload marks the applications again. */
void hook_reconfigure(struct daemon *daemon, const struct hook_config *fresh)
{
    struct hook *hook = &daemon->hook;
    hook->stale = (struct app_set){0};
    hook->quiet_until = 0;
    if (!hooks_equal(&daemon->config->hook, fresh))
        memset(hook->notes->digests, 0, sizeof hook->notes->digests);
}

bool hook_open(struct hook *hook)
{
    void *shared =
        mmap(NULL, sizeof *hook->notes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    *hook = (struct hook){.notes = shared == MAP_FAILED ? NULL : shared, .app = APP_COUNT - 1};
    if (!hook->notes)
        log_line(LOG_LEVEL_ERROR, "out of memory");
    return hook->notes != NULL;
}

void hook_close(struct daemon *daemon)
{
    struct hook *hook = &daemon->hook;
    if (ev_is_active(&hook->child) && !ev_is_pending(&hook->child))
        kill(-hook->child.pid, SIGKILL);
    ev_child_stop(daemon->loop, &hook->child);
    ev_timer_stop(daemon->loop, &hook->timeout);
    if (hook->notes)
        munmap(hook->notes, sizeof *hook->notes);
}

#include "common/system/descriptors.h"
#include "daemon/daemon.h"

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
    close_descriptors_from(STDERR_FILENO + 1);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0);
}

/* A file in memory, unlike a pipe, cannot block on a command that does not read. */
static bool feed_tree(const struct hook_input *input)
{
    int fd = memfd_create("spf", MFD_CLOEXEC);
    FILE *tree = fd < 0 ? NULL : fdopen(fd, "w");
    return tree && hook_input_write(input, tree) && lseek(fd, 0, SEEK_SET) == 0 &&
           dup2(fd, STDIN_FILENO) >= 0;
}

/* The view that the child has come to. */
static size_t current_view(const struct hook *hook)
{
    return (hook->next + hook->notes->passed - 1) % HOOK_VIEW_COUNT;
}

/* False, with errno set, if the view has changed and the command cannot be started. */
static bool run_if_changed(const struct daemon *daemon, struct hook_input *input, size_t view)
{
    struct hook_notes *notes = daemon->hook.notes;
    char *const *command = daemon->config->hook.command.at;
    uint64_t digest;
    if (!hook_input_select(input, view, notes->digests[view] != 0, &digest))
        return false;
    if (digest == notes->digests[view])
        return true;
    notes->digests[view] = digest;
    notes->started = true;
    if (feed_tree(input) && hook_input_export(input) && unsetenv("NOTIFY_SOCKET") == 0)
        execvp(command[0], command);
    return false;
}

static _Noreturn void run_in_child(const struct daemon *daemon)
{
    const struct hook *hook = &daemon->hook;
    struct hook_input input = {.config = daemon->config, .router = daemon->router};
    detach_from_daemon();
    for (size_t passed = 1; passed <= hook->in_hand; passed++) {
        hook->notes->passed = passed;
        size_t view = current_view(hook);
        if (hook_view_is_wanted(daemon->config, view) && !run_if_changed(daemon, &input, view)) {
            hook->notes->error = errno ? errno : ENOMEM;
            _exit(1);
        }
    }
    _exit(0);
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
        log_line(LOG_LEVEL_WARNING, "spf-hook for %s %s", hook_view_name(current_view(hook)).text,
                 cause);
}

/* What the child did not come to is still due. */
static void move_on(struct hook *hook)
{
    size_t passed = hook->notes->passed;
    hook->next = (hook->next + passed) % HOOK_VIEW_COUNT;
    hook->due = MAX_OF(hook->due, hook->in_hand - passed);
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
        hook->notes->digests[current_view(hook)] = 0;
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
    move_on(hook);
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
    if (ev_is_active(&hook->child))
        return;
    for (; hook->due && !hook_view_is_wanted(daemon->config, hook->next); hook->due--)
        hook->next = (hook->next + 1) % HOOK_VIEW_COUNT;
    if (hook->due == 0)
        return;
    hook->in_hand = hook->due;
    hook->due = 0;
    hook->notes->passed = 1;
    hook->notes->started = hook->timed_out = false;
    hook->notes->error = 0;
    pid_t pid = fork();
    if (pid == 0)
        run_in_child(daemon);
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
        daemon->hook.due = HOOK_VIEW_COUNT;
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

/* The SPF that follows every reload makes the views due again. */
void hook_reconfigure(struct daemon *daemon, const struct hook_config *fresh)
{
    struct hook *hook = &daemon->hook;
    hook->due = 0;
    hook->quiet_until = 0;
    if (!hooks_equal(&daemon->config->hook, fresh))
        memset(hook->notes->digests, 0, sizeof hook->notes->digests);
}

bool hook_open(struct hook *hook)
{
    void *shared =
        mmap(NULL, sizeof *hook->notes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    *hook = (struct hook){.notes = shared == MAP_FAILED ? NULL : shared};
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

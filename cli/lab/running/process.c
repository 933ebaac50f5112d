#include "cli/lab/running/process.h"

#include "common/system/descriptors.h"
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* Tells the go-between that its caller has died. */
#define SIGNAL_ORPHANED SIGRTMIN

static struct lab_path namespace_of(const struct lab *lab, const char *kind)
{
    struct lab_path path;
    snprintf(path.text, sizeof path.text, "/proc/%d/ns/%s", lab->supervisor, kind);
    return path;
}

static bool join(const struct lab *lab, const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    bool joined = fd >= 0 && setns(fd, 0) == 0;
    if (!joined && errno == ENOENT)
        complain("lab %s has ended", lab->name);
    else if (!joined)
        complain_of_errno("cannot enter lab %s", lab->name);
    if (fd >= 0)
        close(fd);
    return joined;
}

bool process_join_user(const struct lab *lab)
{
    struct lab_path path = namespace_of(lab, "user");
    struct stat ours, theirs;
    if (stat("/proc/self/ns/user", &ours) != 0) /* a kernel without them */
        return true;
    return (stat(path.text, &theirs) == 0 && ours.st_ino == theirs.st_ino) || join(lab, path.text);
}

bool process_join_router(const struct lab *lab, size_t router)
{
    return join(lab, lab_path(lab, "/run/netns/%s", lab->plan.routers.at[router].name).text);
}

bool process_join_hub(const struct lab *lab)
{
    return join(lab, namespace_of(lab, "net").text);
}

void process_extend_path(const char *first, const char *after)
{
    const char *old = getenv("PATH");
    char *path;
    need_memory(asprintf(&path, "%s:%s%s", first, old ? old : "/usr/bin:/bin", after) >= 0);
    setenv("PATH", path, 1);
    free(path);
}

static int shell_status(int status)
{
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

int process_wait(pid_t child)
{
    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return OUTCOME_ERROR;
    return shell_status(status);
}

static sigset_t relayed_signals(void)
{
    const int numbers[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT,
                           SIGUSR1, SIGUSR2, SIGCHLD, SIGNAL_ORPHANED};
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        sigaddset(&set, numbers[i]);
    return set;
}

/*
 * Waits for a child just forked, and notes the last signal that came. What the terminal sends
 * reaches the child without our help, unless that has a session of its own.
 */
static int relay_to(pid_t child, int *last_signal)
{
    if (child < 0) {
        complain_of_errno("cannot start a process in the lab");
        return OUTCOME_ERROR;
    }
    sigset_t signals = relayed_signals();
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        siginfo_t info;
        int number = sigwaitinfo(&signals, &info);
        if (number <= 0 || number == SIGCHLD)
            continue;
        *last_signal = number;
        if (number == SIGNAL_ORPHANED)
            kill(child, SIGKILL);
        else if (info.si_code <= 0 || number == SIGHUP || getsid(child) == child)
            kill(child, number);
    }
    return shell_status(status);
}

/* Entering a mount namespace moves to its root. A folder that is hidden there is kept open. */
static bool join_files(const struct lab *lab)
{
    char folder[PATH_MAX];
    bool has_name = getcwd(folder, sizeof folder);
    int here = open(".", O_PATH | O_CLOEXEC);
    if (!join(lab, namespace_of(lab, "mnt").text))
        return false;
    if ((!has_name || chdir(folder) != 0) && here >= 0 && fchdir(here) != 0)
        complain_of_errno("cannot keep the working folder");
    if (here >= 0)
        close(here);
    return true;
}

/* Only children land in a pid namespace, so a go-between joins it and forks the job. */
static int go_between(const struct lab *lab, lab_job *job, void *argument, const sigset_t *mask)
{
    if (!join(lab, namespace_of(lab, "pid").text) || !process_join_hub(lab) || !join_files(lab))
        return OUTCOME_ERROR;
    pid_t child = fork();
    if (child != 0)
        return relay_to(child, &(int){0});
    struct lab inside = *lab;
    inside.supervisor = 1;
    sigprocmask(SIG_SETMASK, mask, NULL);
    int status = job(&inside, argument);
    fflush(NULL);
    return status;
}

/* Handlers are the caller's own business; what it ignores stays ignored, as under nohup. */
static void drop_handlers(void)
{
    for (int number = 1; number < SIGRTMIN; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            signal(number, SIG_DFL);
    }
}

static int run_inside(const struct lab *lab, lab_job *job, void *argument, int *last_signal)
{
    if (!process_join_user(lab))
        return OUTCOME_ERROR;
    sigset_t signals = relayed_signals(), mask;
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &signals, &mask);
    fflush(NULL);
    pid_t caller = getpid();
    pid_t child = fork();
    if (child == 0) {
        drop_handlers();
        prctl(PR_SET_PDEATHSIG, SIGNAL_ORPHANED);
        _exit(getppid() == caller ? go_between(lab, job, argument, &mask) : OUTCOME_ERROR);
    }
    int status = relay_to(child, last_signal);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    return status;
}

int process_run_inside(const struct lab *lab, lab_job *job, void *argument)
{
    return run_inside(lab, job, argument, &(int){0});
}

bool process_step_inside(const struct lab *lab, lab_job *job, void *argument)
{
    int last_signal = 0;
    int status = run_inside(lab, job, argument, &last_signal);
    if (last_signal)
        raise(last_signal);
    if (status > 128)
        complain("a process of lab %s was ended by signal %d", lab->name, status - 128);
    return status == OUTCOME_DONE;
}

static void keep_only(const int *kept, size_t count)
{
    int null = open("/dev/null", O_RDWR);
    int highest = STDERR_FILENO;
    for (size_t i = 0; i < count; i++)
        highest = MAX_OF(highest, kept[i]);
    for (int fd = 0; fd <= highest; fd++) {
        bool keep = false;
        for (size_t i = 0; i < count; i++)
            keep |= kept[i] == fd;
        if (!keep && fd <= STDERR_FILENO)
            dup2(null, fd);
        else if (!keep)
            close(fd);
    }
    close_descriptors_from(highest + 1);
}

void process_leave_caller(const int *kept, size_t count)
{
    setsid();
    keep_only(kept, count);
}

/* A record lock outlives exec and is not passed to children, so it marks just this process. */
static bool take_lock(const char *path)
{
    struct flock whole = {.l_type = F_WRLCK};
    int fd = open(path, O_RDWR | O_CREAT, 0600);
    return fd >= 0 && fcntl(fd, F_SETLK, &whole) == 0;
}

/* Returns only on failure. */
static void become(const char *const *argv, const char *log, const char *lock)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    for (int number = 1; number < SIGRTMIN; number++)
        signal(number, SIG_DFL);
    int out = open(log, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (out >= 0 && dup2(out, STDOUT_FILENO) >= 0 && dup2(out, STDERR_FILENO) >= 0 &&
        (!lock || take_lock(lock)))
        execvp(argv[0], (char *const *)argv);
}

pid_t process_spawn(const char *const *argv, const char *log, const char *lock)
{
    int report[2];
    if (pipe2(report, O_CLOEXEC) != 0) {
        complain_of_errno("cannot start %s", argv[0]);
        return -1;
    }
    pid_t child = fork();
    int cause = errno;
    if (child == 0) {
        if (getsid(0) == getppid())
            setpgid(0, 0);
        else
            setsid();
        keep_only(&report[1], 1);
        become(argv, log, lock);
        cause = errno;
        _exit(write(report[1], &cause, sizeof cause) < 0 ? 126 : 127);
    }
    close(report[1]);
    bool failed = child < 0 || read(report[0], &cause, sizeof cause) > 0;
    close(report[0]);
    if (!failed)
        return child;
    errno = cause;
    complain_of_errno("cannot start %s", argv[0]);
    return -1;
}

pid_t process_holding(const char *lock)
{
    int fd = open(lock, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return 0;
    struct flock whole = {.l_type = F_WRLCK};
    bool held = fcntl(fd, F_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
    close(fd);
    return held ? whole.l_pid : 0;
}

bool process_end(pid_t pid, int signal, usec patience)
{
    struct pollfd process = {(int)syscall(SYS_pidfd_open, pid, 0), POLLIN, 0};
    if (process.fd < 0)
        return errno == ESRCH;
    syscall(SYS_pidfd_send_signal, process.fd, signal, NULL, 0);
    bool gone = poll(&process, 1, (int)(patience / MILLISECOND)) == 1;
    close(process.fd);
    return gone;
}

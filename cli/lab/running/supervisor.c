#include "cli/lab/running/supervisor.h"

#include "cli/lab/running/outside.h"
#include "cli/lab/running/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    NAMESPACES = CLONE_NEWPID | CLONE_NEWNS | CLONE_NEWNET,
    STACK_SIZE = 256 << 10,
    MAX_NAMESAKES = 999,
};

struct birth {
    const char *name;
    int listener;
    int lifeline;
    bool maps_user;
    uid_t uid;
    gid_t gid;
};

/* The starter's side. They are static because a signal handler needs them. */
static int lifeline = -1;
static volatile sig_atomic_t attached;

static void explain_refusal(void)
{
    if (geteuid() == 0 && errno != ENOSPC)
        complain_of_errno("cannot make the lab's namespaces");
    else
        complain_of_errno("this system does not let you make the user namespace for a lab");
    fputs("Run it as root (in a container: a privileged one), or have user namespaces allowed:\n"
          "  sysctl user.max_user_namespaces=10000 kernel.unprivileged_userns_clone=1\n"
          "  sysctl kernel.apparmor_restrict_unprivileged_userns=0    (Ubuntu)\n",
          stderr);
}

static bool map_user(const struct birth *birth)
{
    char users[32], groups[32];
    snprintf(users, sizeof users, "0 %u 1", birth->uid);
    snprintf(groups, sizeof groups, "0 %u 1", birth->gid);
    return lab_write_file("/proc/self/setgroups", "deny") &&
           lab_write_file("/proc/self/uid_map", users) &&
           lab_write_file("/proc/self/gid_map", groups);
}

/* People keep files under these two, so the lab's /run shows them. */
static void keep_user_files(int old_run)
{
    static const char *const kept[] = {"user", "media"};
    for (size_t i = 0; i < COUNT_OF(kept); i++) {
        char source[64], target[64];
        snprintf(source, sizeof source, "/proc/self/fd/%d/%s", old_run, kept[i]);
        snprintf(target, sizeof target, "/run/%s", kept[i]);
        if (access(source, F_OK) == 0 && mkdir(target, 0755) == 0)
            mount(source, target, NULL, MS_BIND | MS_REC, NULL);
    }
}

static bool mount_own_files(const char *name)
{
    static const char *const folders[] = {
        "/run/netns", "/run/aslad",      "/run/frr",
        LAB_FOLDER,   LAB_FOLDER "/bin", LAB_FOLDER "/routers",
    };
    if (mount(NULL, "/", NULL, MS_REC | MS_SLAVE, NULL) != 0 ||
        mount("proc", "/proc", "proc", MS_NOSUID | MS_NODEV | MS_NOEXEC, NULL) != 0)
        return false;
    int old_run = open("/run", O_PATH | O_CLOEXEC);
    if (mount("lab", "/run", "tmpfs", MS_NOSUID | MS_NODEV, "mode=755") != 0)
        return false;
    keep_user_files(old_run);
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        if (mkdir(folders[i], 0700) != 0)
            return false;
    return chdir("/") == 0 && lab_write_file(LAB_FOLDER "/name", name);
}

/* Returns on SIGTERM, or when the lifeline closes without a parting octet. */
static void supervise(const struct birth *birth)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    sigaddset(&signals, SIGTERM);
    sigprocmask(SIG_SETMASK, &signals, NULL);
    struct pollfd watched[] = {{signalfd(-1, &signals, 0), POLLIN, 0},
                               {birth->listener, POLLIN, 0},
                               {birth->lifeline, POLLIN, 0}};
    char octet = 0;
    if (watched[0].fd < 0 || write(birth->lifeline, &octet, 1) != 1)
        return;
    while (poll(watched, COUNT_OF(watched), -1) >= 0 || errno == EINTR) {
        struct signalfd_siginfo signal;
        if (watched[0].revents && read(watched[0].fd, &signal, sizeof signal) > 0 &&
            signal.ssi_signo == SIGTERM)
            return;
        while (waitpid(-1, NULL, WNOHANG) > 0)
            continue;
        /* A client wants only the listener's credentials, which it has by now. */
        int client = watched[1].revents ? accept(birth->listener, NULL, NULL) : -1;
        if (client >= 0)
            close(client);
        if (watched[2].revents) {
            if (read(birth->lifeline, &octet, 1) != 1)
                return;
            watched[2].fd = -1;
        }
    }
}

static int supervisor_main(void *argument)
{
    const struct birth *birth = argument;
    prctl(PR_SET_NAME, "aslactl-lab");
    if ((birth->maps_user && !map_user(birth)) || !mount_own_files(birth->name) ||
        listen(birth->listener, SOMAXCONN) != 0) {
        explain_refusal();
        _exit(OUTCOME_ERROR);
    }
    process_leave_caller((int[]){birth->listener, birth->lifeline}, 2);
    supervise(birth);
    _exit(OUTCOME_DONE);
}

static int claim_name(struct lab *lab, bool may_rename)
{
    char stem[LAB_NAME_SIZE - sizeof "-999" + 1] = "";
    memcpy(stem, lab->name, sizeof stem - 1);
    int fd = lab_claim_name(lab->name);
    for (unsigned n = 2; fd < 0 && errno == EADDRINUSE && may_rename && n <= MAX_NAMESAKES; n++) {
        snprintf(lab->name, sizeof lab->name, "%s-%u", stem, n);
        fd = lab_claim_name(lab->name);
    }
    if (fd < 0 && errno == EADDRINUSE)
        complain("a lab called %s is running already", lab->name);
    else if (fd < 0)
        complain_of_errno("cannot claim the name %s", lab->name);
    return fd;
}

/* Root in a container may lack the right to make namespaces, yet be allowed a user namespace. */
static pid_t clone_supervisor(struct birth *birth)
{
    _Alignas(16) char stack[STACK_SIZE];
    fflush(NULL);
    pid_t pid = -1;
    if (birth->uid == 0)
        pid = clone(supervisor_main, stack + sizeof stack, NAMESPACES | SIGCHLD, birth);
    if (pid < 0) {
        birth->maps_user = true;
        pid = clone(supervisor_main, stack + sizeof stack, CLONE_NEWUSER | NAMESPACES | SIGCHLD,
                    birth);
    }
    if (pid < 0)
        explain_refusal();
    return pid;
}

/* The lifeline would end the lab too, but only after the shell has its prompt back. */
static void end_with_lab(int number)
{
    if (attached) {
        kill(attached, SIGKILL);
        while (wait(NULL) > 0)
            continue;
    }
    raise(number);
}

static void attach(pid_t supervisor)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP};
    attached = supervisor;
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction old, action = {.sa_handler = end_with_lab, .sa_flags = (int)SA_RESETHAND};
        if (sigaction(fatal[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(fatal[i], &action, NULL);
    }
}

bool supervisor_start(struct lab *lab, bool may_rename)
{
    int listener = claim_name(lab, may_rename);
    if (listener < 0)
        return false;
    int pair[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) != 0) {
        close(listener);
        return REFUSE_ERRNO("cannot start the lab");
    }
    struct birth birth = {lab->name, listener, pair[1], false, geteuid(), getegid()};
    signal(SIGCHLD, SIG_DFL);
    lab->supervisor = clone_supervisor(&birth);
    close(listener);
    close(pair[1]);
    lifeline = pair[0];
    if (lab->supervisor < 0)
        return false;
    attach(lab->supervisor);
    char ready;
    if (read(lifeline, &ready, 1) == 1)
        return true;
    supervisor_stop(lab);
    return false;
}

void supervisor_detach(void)
{
    attached = 0;
    send(lifeline, "", 1, MSG_NOSIGNAL);
    close(lifeline);
}

static bool end_processes(const struct lab *lab)
{
    if (attached) {
        pid_t child = attached;
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
        attached = 0;
        close(lifeline);
        return true;
    }
    /* Process 1 takes from its own namespace only the signals that it handles. */
    return process_end(lab->supervisor, lab->supervisor == 1 ? SIGTERM : SIGKILL, 60 * SECOND) ||
           REFUSE("lab %s does not end", lab->name);
}

bool supervisor_stop(const struct lab *lab)
{
    int keeper = outside_watch_keeper(lab);
    bool ended = end_processes(lab);
    if (ended)
        outside_await_keeper(keeper);
    else if (keeper >= 0)
        close(keeper);
    return ended;
}

#include "cli/lab/running/session.h"

#include "cli/lab/lab.h"
#include "common/config/keys.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define SOCKET_NAME "aslactl-lab/%u/%s"

struct lab_path lab_path(const struct lab *lab, const char *format, ...)
{
    struct lab_path path = {""};
    size_t used = 0;
    if (lab->supervisor != 1)
        used = (size_t)snprintf(path.text, sizeof path.text, "/proc/%d/root", lab->supervisor);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text + used, sizeof path.text - used, format, arguments);
    va_end(arguments);
    return path;
}

struct lab_path lab_router_path(const struct lab *lab, size_t router, const char *file)
{
    return lab_path(lab, LAB_FOLDER "/routers/%s/%s", lab->plan.routers.at[router].name, file);
}

static socklen_t name_address(struct sockaddr_un *address, const char *name)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    snprintf(address->sun_path + 1, sizeof address->sun_path - 1, SOCKET_NAME, geteuid(), name);
    return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + strlen(address->sun_path + 1));
}

int lab_claim_name(const char *name)
{
    struct sockaddr_un address;
    socklen_t length = name_address(&address, name);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0 || bind(fd, (struct sockaddr *)&address, length) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

/* Anyone may bind any abstract name, so only a listener of our own user counts. */
static bool find_by_name(struct lab *lab, const char *name)
{
    if (!lab_name_is_valid(name))
        return false;
    struct sockaddr_un address;
    socklen_t length = name_address(&address, name);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return false;
    struct ucred peer = {0};
    socklen_t size = sizeof peer;
    bool found = connect(fd, (struct sockaddr *)&address, length) == 0 &&
                 getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
                 peer.uid == geteuid() && peer.pid > 1;
    close(fd);
    *lab = (struct lab){.supervisor = peer.pid};
    snprintf(lab->name, sizeof lab->name, "%s", name);
    return found;
}

static bool find_around(struct lab *lab)
{
    char *name = lab_read_file(LAB_FOLDER "/name");
    if (!name)
        return false;
    *lab = (struct lab){.supervisor = 1};
    snprintf(lab->name, sizeof lab->name, "%s", name);
    free(name);
    return true;
}

bool lab_is_around(void)
{
    struct lab lab;
    return find_around(&lab);
}

static int compare_labs(const void *a, const void *b)
{
    return strcmp(((const struct lab *)a)->name, ((const struct lab *)b)->name);
}

void lab_find_all(lab_list *labs)
{
    struct lab lab;
    if (find_around(&lab) && !VEC_ADD(labs, lab))
        return;
    FILE *sockets = fopen("/proc/self/net/unix", "re");
    if (!sockets)
        return;
    char prefix[64], line[512];
    snprintf(prefix, sizeof prefix, " @" SOCKET_NAME, geteuid(), "");
    while (fgets(line, sizeof line, sockets)) {
        line[strcspn(line, "\n")] = '\0';
        const char *at = strstr(line, prefix);
        bool listens = strstr(line, " 00010000 ");
        if (at && listens && find_by_name(&lab, at + strlen(prefix)) && !VEC_ADD(labs, lab))
            break;
    }
    fclose(sockets);
    VEC_SORT(labs, compare_labs);
}

/* Names stand first in labs, routers and links alike, `stride` octets apart. */
static struct lab_path list_names(const void *first, size_t count, size_t stride)
{
    struct lab_path list = {""};
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        bool last = used + LINK_NAME_SIZE + sizeof ", ..." >= sizeof list.text;
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%s", i ? ", " : "",
                                 last ? "..." : (const char *)first + i * stride);
        if (last)
            break;
    }
    return list;
}

#define NAMES_OF(vec) list_names((vec)->at, (vec)->count, sizeof *(vec)->at).text

static bool find_lab(struct lab *lab, const char *name)
{
    if (find_around(lab) && (!name || strcmp(name, lab->name) == 0))
        return true;
    if (name && find_by_name(lab, name))
        return true;
    lab_list labs = {0};
    lab_find_all(&labs);
    bool found = !name && labs.count == 1;
    if (found)
        *lab = labs.at[0];
    else if (labs.count == 0)
        complain("no lab is running; start one with 'aslactl lab up FILE'");
    else if (name)
        complain("no lab is called '%s'; running: %s", name, NAMES_OF(&labs));
    else
        complain("%zu labs are running (%s): choose one with --lab NAME or " LAB_VARIABLE "=NAME",
                 labs.count, NAMES_OF(&labs));
    VEC_FREE(&labs);
    return found;
}

static bool open_lab(struct lab *lab, const char *name, bool needs_plan)
{
    if (!name)
        name = getenv(LAB_VARIABLE);
    if (!find_lab(lab, name && *name ? name : NULL))
        return false;
    if (access(lab_path(lab, LAB_FOLDER "/plan").text, F_OK) != 0)
        return REFUSE("lab %s is just starting or ending", lab->name);
    return plan_load(&lab->plan, lab_path(lab, LAB_FOLDER "/plan").text) || !needs_plan ||
           REFUSE("lab %s was started by another version of aslactl; end it with 'lab down', and "
                  "start it again",
                  lab->name);
}

bool lab_open(struct lab *lab, const char *name)
{
    return open_lab(lab, name, true);
}

bool lab_open_to_end(struct lab *lab, const char *name)
{
    return open_lab(lab, name, false);
}

void lab_close(struct lab *lab)
{
    plan_free(&lab->plan);
}

static bool find_router_in_any_case(const struct plan *plan, const char *name, size_t *router)
{
    size_t matches = 0;
    for (size_t i = 0; i < plan->routers.count; i++) {
        if (strcasecmp(plan->routers.at[i].name, name) == 0) {
            *router = i;
            matches++;
        }
    }
    return matches == 1;
}

bool lab_find_router(const struct lab *lab, const char *name, size_t *router)
{
    const struct plan *plan = &lab->plan;
    if (plan_find_router(plan, name, router) || find_router_in_any_case(plan, name, router))
        return true;
    const char *names[PLAN_MAX_ROUTERS];
    for (size_t i = 0; i < plan->routers.count; i++)
        names[i] = plan->routers.at[i].name;
    const char *nearest = nearest_word(name, names, plan->routers.count);
    if (nearest)
        return REFUSE("lab %s has no router '%s'; did you mean '%s'?", lab->name, name, nearest);
    return REFUSE("lab %s has no router '%s'; it has %s", lab->name, name,
                  NAMES_OF(&plan->routers));
}

bool lab_find_link(const struct lab *lab, const char *name, size_t *link)
{
    return plan_find_link(&lab->plan, name, link) ||
           plan_find_link_in_any_case(&lab->plan, name, link) ||
           REFUSE("lab %s has no link '%s'; it has %s", lab->name, name,
                  lab->plan.links.count ? NAMES_OF(&lab->plan.links) : "none");
}

int lab_lock(const struct lab *lab, usec deadline)
{
    int fd = open(lab_path(lab, LAB_FOLDER).text, O_RDONLY | O_CLOEXEC);
    while (fd >= 0) {
        if (flock(fd, LOCK_EX | (deadline ? LOCK_NB : 0)) == 0)
            return fd;
        if (errno != EWOULDBLOCK || monotonic_now() >= deadline)
            break;
        pause_for(20 * MILLISECOND);
    }
    int cause = errno;
    if (cause == EWOULDBLOCK)
        complain("the time ran out while another command was changing lab %s", lab->name);
    else
        complain_of_errno("cannot lock lab %s", lab->name);
    if (fd >= 0)
        close(fd);
    errno = cause;
    return -1;
}

/* `router` may be written LAB/ROUTER. */
bool lab_router_socket(const char *router, char *path, size_t size)
{
    const char *slash = strchr(router, '/');
    char *name = slash ? strndup(router, (size_t)(slash - router)) : NULL;
    struct lab lab;
    bool opened = lab_open(&lab, name);
    free(name);
    if (!opened)
        return false;
    router = slash ? slash + 1 : router;
    size_t index;
    bool found = lab_find_router(&lab, router, &index);
    if (found && lab.plan.routers.at[index].is_frr)
        found = REFUSE("%s is an FRR router: ask it with "
                       "aslactl lab exec %s -- vtysh -c 'show isis neighbor'",
                       router, router);
    else if (found && access(lab_router_path(&lab, index, "stopped").text, F_OK) == 0)
        found = REFUSE("%s is stopped: 'aslactl lab start %s' starts it", router, router);
    else if (found)
        snprintf(path, size, "%s", lab_router_path(&lab, index, "aslad.sock").text);
    lab_close(&lab);
    return found;
}

void lab_sockets_beside(const char *socket, char *pattern, size_t size)
{
    const char *file = strrchr(socket, '/');
    snprintf(pattern, size, "%.*s/../*%s", (int)(file - socket), socket, file);
}

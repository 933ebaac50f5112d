#include "daemon/listener.h"

#include "daemon/log.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    SOCKET_FLAGS = SOCK_NONBLOCK | SOCK_CLOEXEC
};

/* Returns NULL, or why the path cannot be used. */
static const char *make_way(const struct sockaddr_un *address)
{
    struct stat status;
    if (lstat(address->sun_path, &status) != 0) {
        struct sockaddr_un copy = *address;
        mkdir(dirname(copy.sun_path), 0750); /* if this fails, bind says why */
        return NULL;
    }
    if (!S_ISSOCK(status.st_mode))
        return "it exists and is not a socket";
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    if (probe < 0)
        return strerror(errno);
    int error = connect(probe, (const struct sockaddr *)address, sizeof *address) == 0 ? 0 : errno;
    close(probe);
    if (error == 0 || error == EAGAIN)
        return "another daemon is listening there";
    if (error != ECONNREFUSED)
        return strerror(error);
    return unlink(address->sun_path) == 0 ? NULL : strerror(errno);
}

static const char *bind_to(int fd, const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (path[0] == '\0' || strlen(path) >= sizeof address.sun_path)
        return "a socket's path must have 1 to 107 characters";
    memcpy(address.sun_path, path, strlen(path));
    const char *obstacle = make_way(&address);
    if (obstacle)
        return obstacle;
    mode_t mask = umask(0117);
    bool bound = bind(fd, (struct sockaddr *)&address, sizeof address) == 0;
    umask(mask);
    return bound && listen(fd, SOMAXCONN) == 0 ? NULL : strerror(errno);
}

bool listener_open(struct listener *listener, const char *path)
{
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    const char *obstacle = fd < 0 ? strerror(errno) : bind_to(fd, path);
    if (!obstacle) {
        *listener = (struct listener){path, fd, fcntl(fd, F_DUPFD_CLOEXEC, 0)};
        return true;
    }
    log_line(LOG_LEVEL_ERROR, "cannot listen on %s: %s", path, obstacle);
    if (fd >= 0)
        close(fd);
    return false;
}

int listener_accept(struct listener *listener)
{
    int fd = accept4(listener->fd, NULL, NULL, SOCKET_FLAGS);
    if (fd >= 0 || (errno != EMFILE && errno != ENFILE))
        return fd;
    /* Left waiting, the connection would wake the loop without end. */
    close(listener->spare_fd);
    close(accept4(listener->fd, NULL, NULL, SOCKET_FLAGS));
    listener->spare_fd = fcntl(listener->fd, F_DUPFD_CLOEXEC, 0);
    return -1;
}

void listener_close(struct listener *listener)
{
    if (!listener->path)
        return;
    unlink(listener->path);
    close(listener->fd);
    close(listener->spare_fd);
}

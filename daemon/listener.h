/* The control socket's place in the file system. */
#ifndef DAEMON_LISTENER_H
#define DAEMON_LISTENER_H

#include <stdbool.h>

struct listener {
    const char *path; /* NULL unless it is open */
    int fd;
    int spare_fd; /* given up to shed a connection when no descriptor is left */
};

/* For our user and group only. It replaces a dead daemon's socket, and nothing else. */
bool listener_open(struct listener *listener, const char *path);
/* A connection that does not block, or -1. */
int listener_accept(struct listener *listener);
void listener_close(struct listener *listener);

#endif

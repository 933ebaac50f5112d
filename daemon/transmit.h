/*
 * Sending frames so that a slow or stopped interface harms only itself. The kernel charges a
 * waiting frame to its socket, so a socket serves one interface for as long as it has any there.
 * Sockets are slow to close: an empty one is passed on, and another opened only when none is.
 */
#ifndef DAEMON_TRANSMIT_H
#define DAEMON_TRANSMIT_H

#include "lib/isis/settings.h"

struct lane {
    int fd;
    int capacity;     /* in octets, as the kernel counts them */
    uint32_t ifindex; /* that it served last */
};

/* An interface that frames leave by. Zeroed at first, but for the first three. */
struct outlet {
    uint32_t ifindex;
    bool tunnel;
    char name[INTERFACE_ALTNAME_SIZE];

    size_t lane;
    int level_if_drained; /* the lane holds less than this if anything has left since */
    int error;            /* of the last attempt */
    usec moved_at;
    const char *obstacle; /* why nothing has left for some time; or NULL */
    usec quiet_until;
};

struct transmitter {
    VEC(struct lane) lanes;
};

/* The first socket is the caller's, and stays so. False when memory ran out. */
bool transmit_open(struct transmitter *transmitter, int fd);
void transmit_close(struct transmitter *transmitter);
/* False if it could not be sent for now. */
bool transmit(struct transmitter *transmitter, struct outlet *outlet, struct reader frame);
bool outlet_is_stopped(const struct outlet *outlet);

#endif

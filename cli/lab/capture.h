/* Writes the frames of a lab's link to a pcap file. */
#ifndef CLI_LAB_CAPTURE_H
#define CLI_LAB_CAPTURE_H

#include "cli/lab/running/session.h"

struct capture_request {
    size_t link;
    const char *file; /* "-" for standard output */
    bool background;  /* return once the capture has begun */
    uint64_t count;   /* end after this many frames; 0 for no limit */
    usec duration;    /* or after this long; 0 for no limit */
};

bool capture_run(const struct lab *lab, const struct capture_request *request);
/* Ends the link's background capture, and returns when its file is whole. False if it has none. */
bool capture_stop(const struct lab *lab, size_t link);
void capture_stop_all(const struct lab *lab);

#endif

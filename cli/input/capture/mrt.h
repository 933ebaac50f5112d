/* MRT files (RFC 6396): their ISIS and ISIS_ET records. */
#ifndef CLI_INPUT_CAPTURE_MRT_H
#define CLI_INPUT_CAPTURE_MRT_H

#include "cli/input/sink.h"
#include "cli/input/stream.h"

enum {
    MRT_HEADER_LENGTH = 12,
    MRT_ISIS = 32,
    MRT_ISIS_MICROSECONDS = 33,
};

bool mrt_file_begins(struct reader head);
/* It reads as far as it can, so it is never false. */
bool mrt_file_read(struct sink *sink, struct stream *stream);

#endif

/* pcapng files (draft-ietf-opsawg-pcapng). libpcap refuses those whose interfaces differ. */
#ifndef CLI_INPUT_CAPTURE_PCAPNG_H
#define CLI_INPUT_CAPTURE_PCAPNG_H

#include "cli/input/sink.h"
#include "cli/input/stream.h"

bool pcapng_file_begins(struct reader head);
/* It reads as far as it can, so it is never false. */
bool pcapng_file_read(struct sink *sink, struct stream *stream);

#endif

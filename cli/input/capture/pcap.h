/* Classic pcap files, read with libpcap. */
#ifndef CLI_INPUT_CAPTURE_PCAP_H
#define CLI_INPUT_CAPTURE_PCAP_H

#include "cli/input/sink.h"
#include "cli/input/stream.h"

bool pcap_file_begins(struct reader head);
/* False if the file is refused. */
bool pcap_file_read(struct sink *sink, struct stream *stream);

#endif

/*
 * Where every reader of files leaves what it finds: LSPs by instance, and a record of what it could
 * not read. The sink chooses one instance of each file, and merges the files.
 */
#ifndef CLI_INPUT_SINK_H
#define CLI_INPUT_SINK_H

#include "cli/input/source.h"
#include "lib/base/text.h"

enum {
    SINK_MAX_INSTANCES = 256,  /* in one file; the LSPs of any more count as unread */
    SINK_MAX_NAMED_LINES = 20, /* unread lines of one file that are quoted; the rest are counted */
};

/* For an LSP without a time stamp: its lifetime is shown as it was given. */
#define SINK_NO_TIME ((usec)0)

struct sink {
    const char *wanted; /* the instance that was asked for, or NULL */
    struct data_source *source;
    uint64_t seed;
    bool only_times;          /* a first reading, which keeps nothing and tells nothing */
    bool has_timeless_lsp;    /* in any file so far */
    bool is_too_late;         /* the present frame is past the moment to be shown */
    instance_vec chosen;      /* one of each earlier file */
    instance_vec passed_over; /* their others that have a number, which a later file may choose */

    const char *name; /* of the file being read */
    size_t unread_lines;
    instance_vec found;
};

/* For readers. */

/*
 * `instance` is a printout's tag, in any octets. With NULL or "" the LSP's own TLV 7 decides (RFC
 * 8202). The newest copy of an LSP is kept. The checksum is the reader's to test.
 */
void sink_lsp(struct sink *sink, const char *instance, const struct pdu *lsp, usec time);
/* What to call a system where no LSP gives its hostname. */
void sink_hostname(struct sink *sink, const char *instance, system_id system, struct reader name);
/* What a printout calls an admin group. */
void sink_group_name(struct sink *sink, struct reader name, unsigned group);
/* Notes which LSPs a CSNP or PSNP lists. False if it is malformed. */
bool sink_snp(struct sink *sink, const struct pdu *snp);
/* The time of the frame that follows. Lifetimes are shown as of the latest. */
void sink_time(struct sink *sink, usec time);

/* Counts a line as unread, and prints "FILE:LINE: why: text". The text is made safe, and cut. */
void sink_unread_line(struct sink *sink, size_t line, const char *why, const char *text);
/* "FILE:LINE: remark", for a line that was read. */
void sink_tell_line(const struct sink *sink, size_t line, const char *remark);
/* Counts only: the reader names them with sink_tell. */
void sink_unread_frames(struct sink *sink, size_t count);
/* `spots` is a set of enum blind_spot. */
void sink_cannot_show(struct sink *sink, unsigned spots);
/* "FILE: ..." on stderr. Text from the file must have been made safe. */
PRINTF_LIKE(2, 3) void sink_tell(const struct sink *sink, const char *format, ...);

/* For whoever runs the readers. */

void sink_init(struct sink *sink, struct data_source *source, const char *wanted_instance);
void sink_free(struct sink *sink);
void sink_begin_file(struct sink *sink, const char *name);
void sink_end_file(struct sink *sink);
/* Merges the files into the source. False if there is no LSP. */
bool sink_merge(struct sink *sink);

#endif

/* Files of any kind, known by their content, as a source of answers. */
#ifndef CLI_INPUT_FILES_H
#define CLI_INPUT_FILES_H

#include "cli/input/sink.h"
#include "cli/input/source.h"

#include <stdio.h>

/* Captures are read as a stream and have no limit; a printout is held whole. */
#define MAX_PRINTOUT_OCTETS ((size_t)256 << 20)

/*
 * Merges the files into a source that data_source_init has just made; "-" is standard input.
 * `instance` may be NULL. Whatever could not be read is named on stderr. False if a file is refused
 * or there is no LSP at all.
 */
bool data_source_load_files(struct data_source *source, const char *const *paths, size_t count,
                            const char *instance);

/* One of them, already open. False if it is refused. */
bool input_file_read(struct sink *sink, const char *name, FILE *file);

#endif

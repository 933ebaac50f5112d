/* The KEY=VALUE words of `lab set`, and messages in their terms. */
#ifndef CLI_LAB_WORDS_H
#define CLI_LAB_WORDS_H

#include "common/config/source.h"

/* The setting as a source that is named by the word itself, less any secret. */
struct source *word_read(const char *word);

/*
 * Prints "FILE:LINE: text" lines on stderr. The user wrote neither lines nor the router's
 * aslad.conf, so each place becomes the word, or "router NAME".
 */
void words_print_messages(const char *messages, const char *router);
/* The same for those of a source. False if it has had any error. */
bool words_report(struct source *source, const char *router);

#endif

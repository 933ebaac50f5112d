/*
 * Cuts a source into libconfig's tokens, following includes. Its messages never quote the text:
 * where the syntax is wrong, there is no telling what is a password.
 */
#ifndef COMMON_CONFIG_LEXER_H
#define COMMON_CONFIG_LEXER_H

#include "common/config/origin.h"

#include <sys/stat.h>

/* Punctuation stands for itself, and ':' is given as '='. */
enum {
    TOKEN_END = 0,
    TOKEN_WORD = 'w', /* a key, a number, a boolean, or something that lacks its quotes */
    TOKEN_STRING = 's',
    TOKEN_FAULTY = '!', /* already reported */
};

struct lexer_file {
    u8_vec text;
    const char *next;
    struct origin origin;
    struct stat status;
};

struct lexer {
    struct source *source;
    struct lexer_file files[SOURCE_MAX_DEPTH];
    size_t depth;
    size_t size_left;
    size_t includes;
    bool stopped;

    int token;
    struct origin origin;
    bool starts_line;
    u8_vec text; /* of a word, or of a string without its escapes; a NUL follows */
};

/* Starts on the source's first file, or on `text` in its place if that is not NULL. */
void lexer_open(struct lexer *lexer, struct source *source, const void *text, size_t length);
void lexer_next(struct lexer *lexer);
/* Reports an error that leaves the rest unreadable. From then on the token is TOKEN_END. */
void lexer_stop(struct lexer *lexer, struct origin origin, const char *format, ...)
    PRINTF_LIKE(3, 4);
void lexer_close(struct lexer *lexer);

#endif

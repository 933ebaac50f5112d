/*
 * Words as people type them: in any case, abbreviated, in the plural, or by another name. Commands,
 * options and their values are all looked up here.
 */
#ifndef CLI_BASE_SPELLING_H
#define CLI_BASE_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

enum {
    SPELLING_SIZE = 32,
    VOCABULARY_SIZE = 128,
    NO_MEANING = -1,
};

/*
 * An abbreviation is of a word only if it is of none that stands before it here. So one that a
 * script uses keeps its meaning when words are added.
 */
enum standing {
    STANDING_MAIN,
    STANDING_LESSER,
    STANDING_LATEST,
};

/* Zeroed at first. */
struct vocabulary {
    struct {
        char text[SPELLING_SIZE];
        int meaning;
        enum standing standing;
    } words[VOCABULARY_SIZE];
    size_t count;
};

/* `words` are separated by spaces, and may be NULL. The first of a meaning is its proper name. */
void vocabulary_add(struct vocabulary *vocabulary, const char *words, int meaning,
                    enum standing standing);
/* NO_MEANING if it is unknown or ambiguous. */
int vocabulary_find(const struct vocabulary *vocabulary, const char *typed);
const char *vocabulary_name(const struct vocabulary *vocabulary, int meaning);

/* To end a message about a word without meaning: `; did you mean "show ted"?`, or "". */
struct hint {
    char text[256];
};

/* `lead` goes before each suggestion, as "show " or "--". */
struct hint vocabulary_hint(const struct vocabulary *vocabulary, const char *typed,
                            const char *lead);

#endif

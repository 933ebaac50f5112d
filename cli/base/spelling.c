#include "cli/base/spelling.h"

#include "common/config/keys.h"

#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum fit {
    FIT_NONE,
    FIT_LATEST_ABBREVIATION,
    FIT_LESSER_ABBREVIATION,
    FIT_ABBREVIATION,
    FIT_OTHER_NUMBER, /* the singular or the plural */
    FIT_EXACT,
};

void vocabulary_add(struct vocabulary *vocabulary, const char *words, int meaning,
                    enum standing standing)
{
    for (const char *at = words; at && *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        assert(vocabulary->count < VOCABULARY_SIZE && length < SPELLING_SIZE);
        snprintf(vocabulary->words[vocabulary->count].text, SPELLING_SIZE, "%.*s", (int)length, at);
        vocabulary->words[vocabulary->count].meaning = meaning;
        vocabulary->words[vocabulary->count++].standing = standing;
        at += length;
    }
}

static int folded(char letter)
{
    return letter == '_' ? '-' : tolower((unsigned char)letter);
}

static enum fit fit_of(const struct vocabulary *vocabulary, size_t index, const char *typed)
{
    const char *word = vocabulary->words[index].text;
    enum standing standing = vocabulary->words[index].standing;
    size_t same = 0;
    while (typed[same] && folded(typed[same]) == word[same])
        same++;
    if (same == 0)
        return FIT_NONE;
    if (!word[same] && !typed[same])
        return FIT_EXACT;
    if (!word[same])
        return isalpha(word[same - 1]) && folded(typed[same]) == 's' && !typed[same + 1]
                   ? FIT_OTHER_NUMBER
                   : FIT_NONE;
    if (typed[same])
        return FIT_NONE;
    if (standing != STANDING_MAIN)
        return standing == STANDING_LESSER ? FIT_LESSER_ABBREVIATION : FIT_LATEST_ABBREVIATION;
    return strcmp(word + same, "s") == 0 ? FIT_OTHER_NUMBER : FIT_ABBREVIATION;
}

/* The meanings that fit best, each once. */
static size_t best_meanings(const struct vocabulary *vocabulary, const char *typed,
                            int meanings[VOCABULARY_SIZE])
{
    enum fit best = FIT_LATEST_ABBREVIATION;
    size_t count = 0;
    for (size_t i = 0; i < vocabulary->count; i++) {
        enum fit fit = fit_of(vocabulary, i, typed);
        if (fit < best)
            continue;
        count = fit > best ? 0 : count;
        best = fit;
        size_t at = 0;
        while (at < count && meanings[at] != vocabulary->words[i].meaning)
            at++;
        meanings[at] = vocabulary->words[i].meaning;
        count += at == count;
    }
    return count;
}

int vocabulary_find(const struct vocabulary *vocabulary, const char *typed)
{
    int meanings[VOCABULARY_SIZE];
    return best_meanings(vocabulary, typed, meanings) == 1 ? meanings[0] : NO_MEANING;
}

const char *vocabulary_name(const struct vocabulary *vocabulary, int meaning)
{
    for (size_t i = 0; i < vocabulary->count; i++)
        if (vocabulary->words[i].meaning == meaning)
            return vocabulary->words[i].text;
    return "";
}

static int nearest_meaning(const struct vocabulary *vocabulary, const char *typed)
{
    const char *words[VOCABULARY_SIZE];
    for (size_t i = 0; i < vocabulary->count; i++)
        words[i] = vocabulary->words[i].text;
    const char *nearest = vocabulary->count ? nearest_word(typed, words, vocabulary->count) : NULL;
    return nearest ? vocabulary_find(vocabulary, nearest) : NO_MEANING;
}

struct hint vocabulary_hint(const struct vocabulary *vocabulary, const char *typed,
                            const char *lead)
{
    struct hint hint = {""};
    int meanings[VOCABULARY_SIZE];
    size_t count = best_meanings(vocabulary, typed, meanings);
    if (count == 0) {
        meanings[0] = nearest_meaning(vocabulary, typed);
        count = meanings[0] != NO_MEANING;
    }
    size_t used = 0;
    for (size_t i = 0; i < count && used < sizeof hint.text; i++) {
        const char *before = i == 0 ? "; did you mean " : i + 1 < count ? ", " : " or ";
        used += (size_t)snprintf(hint.text + used, sizeof hint.text - used, "%s\"%s%s\"%s", before,
                                 lead, vocabulary_name(vocabulary, meanings[i]),
                                 i + 1 < count ? "" : "?");
    }
    return used < sizeof hint.text ? hint : (struct hint){""};
}

#include "common/config/synonyms.h"

#include "lib/base/vec.h"

#include <ctype.h>
#include <string.h>

/* Ours first. The others are in lower case, without dashes, underscores, slashes or spaces. */
static const char *const synonyms[][9] = {
    {"true", "true", "yes", "on", "enable", "enabled"},
    {"false", "false", "no", "off", "disable", "disabled"},
    {"1", "level1", "level1only", "l1", "l1only"},
    {"2", "level2", "level2only", "l2", "l2only"},
    {"1-2", "12", "level12", "level1level2", "l12", "l1l2", "both"},
    {"point-to-point", "pointtopoint", "p2p", "ptp", "pt2pt"},
    {"broadcast", "broadcast", "lan"},
    {"neighbors", "neighbor", "neighbours", "neighbour"},
    {"neighbor-attributes", "neighborattributes", "neighbourattributes"},
    {"rsvp-te", "rsvp", "rsvpte", "mplste"},
    {"sr-policy", "srpolicy", "srte", "segmentrouting"},
    {"lfa", "tilfa", "loopfreealternate"},
    {"flex-algo", "flexalgo", "flexalgorithm", "flexiblealgorithm"},
};

const char *synonym_of(const char *text)
{
    char word[24] = "";
    for (size_t length = 0; *text && length + 1 < sizeof word; text++)
        if (!strchr("-_/ ", *text))
            word[length++] = (char)tolower((unsigned char)*text);
    for (size_t row = 0; row < COUNT_OF(synonyms); row++)
        for (size_t i = 1; i < COUNT_OF(synonyms[row]) && synonyms[row][i]; i++)
            if (strcmp(word, synonyms[row][i]) == 0)
                return synonyms[row][0];
    return NULL;
}

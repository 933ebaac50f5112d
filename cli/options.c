#include "cli/options.h"

#include "cli/failure.h"
#include "common/config/units.h"
#include "common/control/protocol.h"
#include "lib/path/flex.h"
#include "lib/wire/codes.h"

#include <getopt.h>
#include <strings.h>

#define STAGES "legacy advertise-both use-asla asla-only legacy-flag"

const struct option_info option_table[OPTION_COUNT] = {
    [OPTION_APP] = {"app", "APP", "whose view of the links; up to user-63",
                    "rsvp-te sr-policy lfa flex-algo user-0"},
    [OPTION_ALGORITHM] = {"algorithm", "N", "a flex-algo, 128 to 255, by its elected definition",
                          NULL},
    [OPTION_TO] = {"to", "STAGE", "the stage to move to", STAGES},
    [OPTION_FORMAT] = {"format", "FORMAT", "what to write", "pcap dot svg"},
    [OPTION_ROOT] = {"root", "NODE", "compute as this router (default: the daemon)", NULL},
    [OPTION_METRIC] = {"metric", "M", "what to minimise (default: te)", "igp te delay min-delay"},
    [OPTION_EXCLUDE_ANY] = {"exclude-any", "GROUPS", "no link with any of these admin groups",
                            NULL},
    [OPTION_INCLUDE_ANY] = {"include-any", "GROUPS", "only links with one of these admin groups",
                            NULL},
    [OPTION_INCLUDE_ALL] = {"include-all", "GROUPS", "only links with all of these admin groups",
                            NULL},
    [OPTION_EXCLUDE_SRLG] = {"exclude-srlg", "SRLGS", "no link in any of these SRLGs", NULL},
    [OPTION_BANDWIDTH] = {"bandwidth", "RATE", "only links that offer this much, as in 2.5G", NULL},
    [OPTION_PRIORITY] = {"priority", "N",
                         "which unreserved bandwidth rsvp-te asks for, 0 to 7 (default: 0)", NULL},
    [OPTION_DETAIL] = {"detail", NULL, "decode every TLV", NULL},
    [OPTION_SNAPSHOT] = {"snapshot", NULL, "start with the present state", NULL},
    [OPTION_NO_BACKUPS] = {"no-backups", NULL, "do not compute loop-free alternates", NULL},
    [OPTION_LEVEL] = {"level", "LEVEL", "this level only", "1 2"},
    [OPTION_TOPOLOGY] = {"topology", "N", "this topology only; 0 is the standard one, 2 is IPv6",
                         NULL},
    [OPTION_STAGE] = {"stage", "STAGE",
                      "read as at this stage (default: the daemon's, or use-asla)", STAGES},
    [OPTION_RULES] = {"rules", "RULES", "read by these rules (default: the daemon's, or rfc9479)",
                      "rfc9479 draft-06 draft-04"},
    [OPTION_SOCKET] = {"socket", "PATH", "ask this daemon (default: " CONTROL_DEFAULT_SOCKET ")",
                       NULL},
    [OPTION_FILE] = {"file", "FILE",
                     "answer from captures or printouts; may repeat; - is stdin; also --pcap",
                     NULL},
    [OPTION_INSTANCE] = {"instance", "NAME", "which IS-IS instance, where the files have several",
                         NULL},
    [OPTION_ROUTER] = {"router", "NAME", "ask this router of the running lab", NULL},
    [OPTION_JSON] = {"json", NULL, "answer in JSON", NULL},
    [OPTION_HELP] = {"help", NULL, "explain a command", NULL},
    [OPTION_VERSION] = {"version", NULL, "print the version", NULL},
};

/* Other names, and abbreviations that scripts may use although later options begin likewise. */
static const struct {
    const char *name;
    enum option_id id;
} aliases[] = {
    {"pcap", OPTION_FILE},
    {"f", OPTION_FORMAT},
};

bool whole_number_parse(const char *text, uint32_t least, uint32_t most, uint32_t *number)
{
    double value;
    const char *rest = number_parse(text, &value);
    if (!rest || *rest || !(value >= least && value <= most))
        return false;
    *number = (uint32_t)value;
    return *number == value;
}

static bool take_number(enum option_id id, const char *text, uint32_t least, uint32_t most,
                        uint32_t *number)
{
    return whole_number_parse(text, least, most, number) ||
           REFUSE("--%s takes a number from %u to %u, not \"%s\"", option_table[id].name, least,
                  most, text);
}

static bool is_choice(enum option_id id, const char *text)
{
    for (const char *at = option_table[id].choices; *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        if (length == strlen(text) && strncasecmp(at, text, length) == 0)
            return true;
        at += length;
    }
    return false;
}

static bool take_file(struct options *options, const char *path)
{
    for (size_t i = 0; i < options->file_count; i++)
        if (strcmp(options->files[i], path) == 0)
            return true;
    if (options->file_count == MAX_FILES)
        return REFUSE("--file is given more than %d times", MAX_FILES);
    options->files[options->file_count++] = path;
    return true;
}

static bool take_choice(enum option_id id, const char *text, bool is_known)
{
    return is_known || REFUSE("--%s \"%s\" is not one of: %s%s", option_table[id].name, text,
                              option_table[id].choices, id == OPTION_APP ? " ... user-63" : "");
}

static bool take_value(struct options *options, enum option_id id, const char *text)
{
    switch (id) {
    case OPTION_APP:
        return take_choice(id, text, app_parse(text, &options->app));
    case OPTION_STAGE:
        return take_choice(id, text, stage_parse(text, &options->stage));
    case OPTION_TO:
        return take_choice(id, text, stage_parse(text, &options->to));
    case OPTION_RULES:
        return take_choice(id, text, rules_parse(text, &options->rules));
    case OPTION_METRIC:
        return take_choice(id, text, metric_type_parse(text, &options->metric));
    case OPTION_FORMAT:
        return take_choice(id, text, is_choice(id, text));
    case OPTION_FILE:
        return take_file(options, text);
    case OPTION_ALGORITHM:
        return take_number(id, text, FLEX_FIRST, FLEX_FIRST + FLEX_COUNT - 1, &options->algorithm);
    case OPTION_LEVEL:
        return take_number(id, text, LEVEL_1, LEVEL_2, &options->level);
    case OPTION_TOPOLOGY:
        return take_number(id, text, 0, TOPOLOGY_ID_MASK, &options->topology);
    case OPTION_PRIORITY:
        return take_number(id, text, 0, ATTRIBUTE_MAX_NUMBERS - 1, &options->priority);
    case OPTION_BANDWIDTH:
        return (quantity_parse(QUANTITY_RATE, text, &options->bandwidth) &&
                options->bandwidth >= 0) ||
               REFUSE("--bandwidth takes %s, not \"%s\"", quantity_description(QUANTITY_RATE),
                      text);
    default:
        return true;
    }
}

static bool take_option(struct options *options, enum option_id id, const char *text)
{
    const char *earlier = options->text[id];
    if (id != OPTION_FILE && earlier && text && strcmp(earlier, text) != 0)
        return REFUSE("--%s is given twice, as \"%s\" and as \"%s\"", option_table[id].name,
                      earlier, text);
    options->given |= (option_set)1 << id;
    options->text[id] = text;
    return !text || take_value(options, id, text);
}

static bool take_word(struct options *options, const char *word)
{
    if (options->word_count == MAX_WORDS)
        return REFUSE("too many arguments, from \"%s\" on", word);
    options->words[options->word_count++] = word;
    return true;
}

/* What getopt_long returns: a word, or one of our options counted from the second. */
enum {
    FOUND_WORD = 1,
    FOUND_OPTION = 256,
};

static bool take_found(struct options *options, int found, const char *argument)
{
    if (found == FOUND_WORD)
        return take_word(options, optarg);
    if (found == 'h')
        return take_option(options, OPTION_HELP, NULL);
    if (found >= FOUND_OPTION)
        return take_option(options, (enum option_id)(found - FOUND_OPTION), optarg);
    if (found == ':')
        return REFUSE("%s needs a value", argument);
    return REFUSE("unknown option %s (try aslactl --help)", argument);
}

static struct option long_option(const char *name, enum option_id id)
{
    return (struct option){name, option_table[id].value ? required_argument : no_argument, NULL,
                           FOUND_OPTION + (int)id};
}

bool options_parse(struct options *options, int argc, char **argv)
{
    struct option known[OPTION_COUNT + COUNT_OF(aliases) + 1] = {{0}};
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        known[id] = long_option(option_table[id].name, id);
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        known[OPTION_COUNT + i] = long_option(aliases[i].name, aliases[i].id);
    *options = (struct options){.metric = METRIC_TE};
    optind = 0;
    for (int at = 1, found; (found = getopt_long(argc, argv, "-:h", known, NULL)) != -1;
         at = optind) {
        if (!take_found(options, found, argv[at]))
            return false;
        if (options->word_count == 1 && strcmp(options->words[0], "lab") == 0) {
            options->lab_arguments = argv + optind;
            return true;
        }
    }
    while (optind < argc)
        if (!take_word(options, argv[optind++]))
            return false;
    return true;
}

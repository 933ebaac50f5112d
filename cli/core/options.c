#include "cli/core/options.h"

#include "cli/base/complain.h"
#include "common/config/units.h"
#include "common/control/protocol.h"
#include "lib/path/flex.h"
#include "lib/wire/codes.h"

#include <stdio.h>

#define STAGES "legacy advertise-both use-asla asla-only legacy-flag"

const struct option_info option_table[OPTION_COUNT] = {
    [OPTION_APP] = {"app", "APP", "whose view of the links; up to user-63",
                    "rsvp-te sr-policy lfa flex-algo user-0"},
    [OPTION_ALGORITHM] = {"algorithm", "N", "a flex-algo, 128 to 255, by its elected definition",
                          NULL},
    [OPTION_TO] = {"to", "STAGE", "the stage to move to", STAGES},
    [OPTION_FORMAT] = {"format", "FORMAT", "what to write",
                       "pcap mrt dot svg prometheus lab containerlab html"},
    [OPTION_ROOT] = {"root", "NODE", "compute as this router (default: the daemon)", NULL},
    [OPTION_METRIC] = {"metric", "M", "what to minimise (default: te); generic-N too",
                       "igp te delay min-delay bandwidth"},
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
    [OPTION_FAIL_LINK] = {"fail-link", "A,B",
                          "as if these links were down; A,B,ADDRESS is one of them", NULL},
    [OPTION_FAIL_NODE] = {"fail-node", "NODE", "as if this router or LAN were down", NULL},
    [OPTION_FAIL_SRLG] = {"fail-srlg", "N", "as if every link in this SRLG were down", NULL},
    [OPTION_SET] = {"set", "A,B:KEY=VALUE",
                    "as if the link had this metric or attribute; or APP.KEY", NULL},
    [OPTION_SET_ONE_WAY] = {"set-one-way", "A,B:KEY=VALUE", "the same, from A to B only", NULL},
    [OPTION_DRAIN] = {"drain", "NODE", "as if this router were overloaded", NULL},
    [OPTION_READS] = {"reads", "NODE:HOW", "as if this router read links by another stage or rule",
                      NULL},
    [OPTION_ALL] = {"all", NULL, "for every pair of routers, not from one root", NULL},
    [OPTION_PLAN] = {"plan", NULL, "give every step that is left, for all applications", NULL},
    [OPTION_IGNORE] = {"ignore", "RULE[:NODE]", "let this finding pass; may repeat", NULL},
    [OPTION_SEVERITY] = {"severity", "S", "only findings that are at least this grave",
                         "error warning note"},
    [OPTION_FOLLOW] = {"follow", NULL, "go on recording the daemon's LSPs", NULL},
    [OPTION_AROUND] = {"around", "NODE", "draw only the neighbourhood of this node", NULL},
    [OPTION_RADIUS] = {"radius", "N", "how many hops --around reaches (default: 2)", NULL},
    [OPTION_DETAIL] = {"detail", NULL, "decode every TLV; list every move; in watch, name findings",
                       NULL},
    [OPTION_SNAPSHOT] = {"snapshot", NULL, "start with the present state", NULL},
    [OPTION_NO_BACKUPS] = {"no-backups", NULL, "do not compute loop-free alternates", NULL},
    [OPTION_ASSUME_COMPLETE] = {"assume-complete", NULL,
                                "judge a database even if it is incomplete", NULL},
    [OPTION_LEVEL] = {"level", "LEVEL", "this level only", "1 2"},
    [OPTION_TOPOLOGY] = {"topology", "N", "this topology only; 0 is the standard one, 2 is IPv6",
                         NULL},
    [OPTION_STAGE] = {"stage", "STAGE",
                      "read as at this stage (default: the daemon's, or use-asla)", STAGES},
    [OPTION_RULES] = {"rules", "RULES", "read by these rules (default: the daemon's, or rfc9479)",
                      "rfc9479 draft-06 draft-04"},
    [OPTION_PEER] = {"peer", "ADDRESS", "the controller, by IPv4 or IPv6 address", NULL},
    [OPTION_PORT] = {"port", "N", "its TCP port (default: 179)", NULL},
    [OPTION_AS] = {"as", "N", "our autonomous system", NULL},
    [OPTION_PEER_AS] = {"peer-as", "N", "the controller's, for eBGP (default: ours)", NULL},
    [OPTION_ROUTER_ID] = {"router-id", "ADDRESS",
                          "our BGP identifier (default: the daemon's, or our address)", NULL},
    [OPTION_LOCAL_ADDRESS] = {"local-address", "ADDRESS", "connect from this address", NULL},
    [OPTION_KEY_FILE] = {"key-file", "FILE", "sign with the TCP MD5 key in this file", NULL},
    [OPTION_HOLD_TIME] = {"hold-time", "SECONDS", "the hold time to offer (default: 90)", NULL},
    [OPTION_IDENTIFIER] = {"identifier", "N", "the BGP-LS Instance-ID (default: 0)", NULL},
    [OPTION_REACHABLE_ONLY] = {"reachable-only", NULL,
                               "withdraw routers that are cut off from the daemon", NULL},
    [OPTION_OMIT] = {"omit", "KINDS", "leave out any of default-routes,prefixes,srv6-sids", NULL},
    [OPTION_PARTS] = {"parts", "PARTS", "what is read of a multi-part TLV (default: joined)",
                      "joined first last"},
    [OPTION_SOCKET] = {"socket", "PATH", "ask this daemon (default: " CONTROL_DEFAULT_SOCKET ")",
                       NULL},
    [OPTION_FILE] = {"file", "FILE",
                     "answer from captures or printouts; may repeat; - is stdin; also --pcap",
                     NULL},
    [OPTION_INSTANCE] = {"instance", "NAME", "which IS-IS instance, where the files have several",
                         NULL},
    [OPTION_AT] = {"at", "TIME", "read captures only up to this time", NULL},
    [OPTION_ROUTER] = {"router", "NAME", "ask this router of the running lab", NULL},
    [OPTION_JSON] = {"json", NULL, "answer in JSON", NULL},
    [OPTION_HELP] = {"help", NULL, "explain a command", NULL},
    [OPTION_VERSION] = {"version", NULL, "print the version", NULL},
};

/*
 * Scripts may abbreviate the options of the first release, so an abbreviation means one of these
 * before it means any other. The list never grows.
 */
#define FIRST_OPTIONS                                                                              \
    "app algorithm to format root metric exclude-any include-any include-all "                     \
    "exclude-srlg bandwidth priority detail snapshot no-backups level topology stage rules "       \
    "socket pcap router json help version"

/* These came after the second release, and yield to all others. */
#define LATEST_OPTIONS                                                                             \
    (WITH_CHANGES | WITH(READS) | WITH(ALL) | WITH(PLAN) | WITH(IGNORE) | WITH(SEVERITY) |         \
     WITH(FOLLOW) | WITH(OMIT) | WITH(AT))
#define REPEATABLE_OPTIONS (WITH_SUPPOSITIONS | WITH(IGNORE))

struct other_names {
    enum option_id id;
    const char *value; /* NULL: they name the option itself */
    const char *names;
};

static const struct other_names other_names[] = {
    {OPTION_FILE, NULL, "pcap"},
    {OPTION_APP, NULL, "application"},
    {OPTION_DETAIL, NULL, "verbose"},
    {OPTION_APP, "rsvp-te", "rsvpte mpls-te"},
    {OPTION_APP, "sr-policy", "sr-te srte srpolicy segment-routing"},
    {OPTION_APP, "lfa", "ti-lfa loop-free-alternate"},
    {OPTION_APP, "flex-algo", "flexalgo flex-algorithm flexible-algorithm"},
    {OPTION_METRIC, "igp", "igp-metric"},
    {OPTION_METRIC, "te", "te-metric"},
    {OPTION_METRIC, "delay", "latency"},
    {OPTION_LEVEL, "1", LEVEL_1_NAMES},
    {OPTION_LEVEL, "2", LEVEL_2_NAMES},
};

static void option_words(struct vocabulary *words)
{
    struct vocabulary first = {0};
    vocabulary_add(&first, FIRST_OPTIONS, 0, STANDING_MAIN);
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        vocabulary_add(words, option_table[id].name, (int)id,
                       LATEST_OPTIONS >> id & 1 ? STANDING_LATEST : STANDING_LESSER);
    for (size_t i = 0; i < COUNT_OF(other_names); i++)
        if (!other_names[i].value)
            vocabulary_add(words, other_names[i].names, (int)other_names[i].id, STANDING_LESSER);
    for (size_t i = 0; i < words->count; i++)
        for (size_t j = 0; j < first.count; j++)
            if (strcmp(words->words[i].text, first.words[j].text) == 0)
                words->words[i].standing = STANDING_MAIN;
}

int option_find(const char *name)
{
    struct vocabulary words = {0};
    option_words(&words);
    return vocabulary_find(&words, name);
}

static void choice_words(struct vocabulary *words, enum option_id id)
{
    vocabulary_add(words, option_table[id].choices, 0, STANDING_MAIN);
    for (enum app app = APP_USER_0 + 1; id == OPTION_APP && app < APP_COUNT; app++)
        vocabulary_add(words, app_name(app).text, 0, STANDING_MAIN);
    for (size_t i = 0; i < words->count; i++)
        words->words[i].meaning = (int)i;
    for (size_t i = 0; i < COUNT_OF(other_names); i++)
        if (other_names[i].id == id && other_names[i].value)
            vocabulary_add(words, other_names[i].names,
                           vocabulary_find(words, other_names[i].value), STANDING_LESSER);
}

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

static bool take_repeated(struct options *options, enum option_id id, const char *text)
{
    if (options->repeated.count == MAX_REPEATED)
        return REFUSE("more than %d failures and other repeated options are given", MAX_REPEATED);
    options->repeated.at[options->repeated.count++] = (struct repeated_option){id, text};
    return true;
}

static bool take_choice(enum option_id id, const char *text, bool is_known)
{
    if (is_known)
        return true;
    struct vocabulary words = {0};
    choice_words(&words, id);
    return REFUSE("--%s \"%s\" is not one of: %s%s%s", option_table[id].name, text,
                  option_table[id].choices, id == OPTION_APP ? " ... user-63" : "",
                  vocabulary_hint(&words, text, "").text);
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
    case OPTION_SEVERITY:
        return take_choice(id, text, text == options->chosen[id]);
    case OPTION_PARTS:
        options->parts = strcmp(text, "first") == 0  ? PARTS_FIRST
                         : strcmp(text, "last") == 0 ? PARTS_LAST
                                                     : PARTS_JOINED;
        return take_choice(id, text, text == options->chosen[id]);
    case OPTION_FILE:
        return take_file(options, text);
    case OPTION_ALGORITHM:
        if (strcmp(text, "0") == 0) /* show routes and its kin take the IGP's own SIDs so */
            return true;
        return take_number(id, text, FLEX_FIRST, FLEX_FIRST + FLEX_COUNT - 1, &options->algorithm);
    case OPTION_LEVEL:
        return take_number(id, text, LEVEL_1, LEVEL_2, &options->level);
    case OPTION_TOPOLOGY:
        return take_number(id, text, 0, TOPOLOGY_ID_MASK, &options->topology);
    case OPTION_PRIORITY:
        return take_number(id, text, 0, ATTRIBUTE_MAX_NUMBERS - 1, &options->priority);
    case OPTION_RADIUS:
        return take_number(id, text, 1, UINT8_MAX, &options->radius);
    case OPTION_BANDWIDTH:
        return (quantity_parse(QUANTITY_RATE, text, &options->bandwidth) &&
                options->bandwidth >= 0) ||
               REFUSE("--bandwidth takes %s, not \"%s\"", quantity_description(QUANTITY_RATE),
                      text);
    default:
        return !(REPEATABLE_OPTIONS >> id & 1) || take_repeated(options, id, text);
    }
}

bool options_take(struct options *options, enum option_id id, const char *text)
{
    struct vocabulary choices = {0};
    choice_words(&choices, id);
    int choice = text ? vocabulary_find(&choices, text) : NO_MEANING;
    const char *earlier = options->text[id];
    const char *value = choice == NO_MEANING ? text : vocabulary_name(&choices, choice);
    bool may_repeat = (WITH(FILE) | REPEATABLE_OPTIONS) >> id & 1;
    if (!may_repeat && earlier && value && strcmp(earlier, value) != 0)
        return REFUSE("--%s is given twice, as \"%s\" and as \"%s\"", option_table[id].name,
                      earlier, text);
    if (value && choice != NO_MEANING)
        text = memcpy(options->chosen[id], value, strlen(value) + 1);
    options->given |= (option_set)1 << id;
    options->text[id] = text;
    return !text || take_value(options, id, text);
}

void options_drop_words(struct options *options, size_t first, size_t count)
{
    options->word_count -= count;
    for (size_t i = first; i < MAX_WORDS; i++)
        options->words[i] = i < options->word_count ? options->words[i + count] : NULL;
}

static bool take_word(struct options *options, const char *word)
{
    if (options->word_count == MAX_WORDS)
        return REFUSE("too many arguments, from \"%s\" on", word);
    options->words[options->word_count++] = word;
    return true;
}

/* Takes "--name", "--name=VALUE" or "--name VALUE", and moves past it. */
static bool take_option(struct options *options, char ***arguments)
{
    const char *argument = *(*arguments)++;
    if (strcmp(argument, "-h") == 0)
        return options_take(options, OPTION_HELP, NULL);
    size_t dashes = argument[1] == '-' ? 2 : 1;
    size_t length = strcspn(argument, "=");
    char name[2 * SPELLING_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)(length - dashes), argument + dashes);
    int id = dashes == 2 ? option_find(name) : NO_MEANING;
    if (id == NO_MEANING) {
        struct vocabulary words = {0};
        option_words(&words);
        struct hint hint = vocabulary_hint(&words, name, "--");
        return REFUSE("unknown option %s%s", argument,
                      hint.text[0] ? hint.text : " (try aslactl --help)");
    }
    const char *value = argument[length] ? argument + length + 1 : NULL;
    if (!option_table[id].value && value)
        return REFUSE("--%s takes no value", option_table[id].name);
    if (option_table[id].value && !value && !(value = *(*arguments)++))
        return REFUSE("%s needs a value", argument);
    return options_take(options, (enum option_id)id, value);
}

static bool is_lab(const char *word)
{
    struct vocabulary lab = {0};
    vocabulary_add(&lab, "lab", 0, STANDING_MAIN);
    return vocabulary_find(&lab, word) != NO_MEANING;
}

bool options_parse(struct options *options, int argc, char **argv)
{
    *options = (struct options){.metric = METRIC_TE};
    bool has_only_words = false;
    for (char **at = argv + 1; at < argv + argc;) {
        if (!has_only_words && strcmp(*at, "--") == 0) {
            has_only_words = true;
            at++;
        } else if (!has_only_words && (*at)[0] == '-' && (*at)[1]) {
            if (!take_option(options, &at))
                return false;
        } else if (!take_word(options, *at++)) {
            return false;
        } else if (options->word_count == 1 && is_lab(options->words[0])) {
            options->lab_arguments = at;
            break;
        }
    }
    return true;
}

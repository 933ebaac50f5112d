#include "cli/commands.h"

#include "cli/audit/audit.h"
#include "cli/core/queries.h"
#include "cli/export/containerlab.h"
#include "cli/history/history.h"
#include "cli/input/files.h"
#include "cli/show/sids.h"

#include <strings.h>

#define WITH_VIEWPOINT (WITH(STAGE) | WITH(RULES))
#define WITH_SCOPE (WITH(LEVEL) | WITH(TOPOLOGY))
#define WITH_BGP                                                                                   \
    (WITH(PEER) | WITH(PORT) | WITH(AS) | WITH(PEER_AS) | WITH(ROUTER_ID) | WITH(LOCAL_ADDRESS) |  \
     WITH(KEY_FILE) | WITH(HOLD_TIME) | WITH(IDENTIFIER) | WITH(REACHABLE_ONLY) | WITH(OMIT))
#define WITH_SEARCH                                                                                \
    (WITH(APP) | WITH(ALGORITHM) | WITH(METRIC) | WITH_CONSTRAINTS | WITH_SCOPE | WITH_VIEWPOINT | \
     WITH_SUPPOSITIONS)

const struct takes_info takes_table[] = {
    [TAKES_NOTHING] = {1, false, "no arguments"},
    [TAKES_ENDS] = {4, true, "two nodes, FROM and TO"},
    [TAKES_ENDS_OR_NOTHING] = {1 | 4, true, "two nodes, FROM and TO"},
    [TAKES_LINK] = {1 | 2 | 4, true, "at most two nodes, FROM and TO"},
    [TAKES_NODE] = {1 | 2, true, "at most one node"},
    [TAKES_INTERFACE] = {1 | 2, true, "at most one interface"},
    [TAKES_PREFIX] = {1 | 2, false, "at most one address or prefix"},
    [TAKES_ALGORITHM] = {1 | 2, false, "at most one algorithm"},
    [TAKES_FILE] = {2, false, "one file"},
    [TAKES_FILE_OR_NOTHING] = {1 | 2, false, "at most one file"},
};

static const struct command commands[] = {
    {"show", "status", "", "the daemon in brief, with its alarms", .run = show_status,
     .need = NEED_STATUS, .other_names = "summary overview"},
    {"show", "neighbors", "[NODE]", "adjacencies",
     "An interface's name selects the neighbors on it.\n", show_neighbors, NEED_STATUS,
     .options = WITH(LEVEL), .takes = TAKES_NODE,
     .other_names = "neighbours adjacency adjacencies"},
    {"show", "interfaces", "[NAME]", "interfaces, and why an adjacency will not form",
     .run = show_interfaces, .need = NEED_STATUS, .takes = TAKES_INTERFACE},
    {"show", "bfd", "[NAME]", "BFD sessions", "NAME is an interface or a neighbor.\n", show_bfd,
     NEED_STATUS, .takes = TAKES_INTERFACE, .standing = STANDING_LATEST},
    {"show", "config", "", "the daemon's settings as understood, with defaults and without secrets",
     "The text loads again. It is what the daemon runs, which the file may no longer be.\n",
     show_config, .need = NEED_DAEMON, .other_names = "configuration running-config"},
    {"show", "counters", "", "PDUs sent and received, drops by reason, and alarms",
     .run = show_counters, .need = NEED_STATUS, .other_names = "statistics"},
    {"show", "database", "[NODE] [--detail]", "the LSPs of both levels",
     "With --detail, what is not known is shown in hex, and a password is never shown.\n"
     "A router selects its pseudonodes too; an LSP ID, as in r1.00-01, selects one LSP.\n",
     show_database, NEED_DATABASE, .options = WITH(DETAIL) | WITH(LEVEL), .takes = TAKES_NODE,
     .other_names = "lsdb lsps db"},
    {"show", "nodes", "[NODE]", "each router, and the forms in which it sends its values",
     "For each application the form is legacy, asla, both, legacy-flag, mixed or none.\n",
     show_nodes, NEED_DATABASE, .options = WITH(APP) | WITH(LEVEL) | WITH(RULES),
     .takes = TAKES_NODE, .other_names = "routers hostname"},
    {"show", "ted", "[FROM [TO]] [--app APP]", "each link's values, as an application sees them",
     "Without --app: the four standard applications, and any user-defined one in use.\n", show_ted,
     NEED_DATABASE, .options = WITH(APP) | WITH_SCOPE | WITH_VIEWPOINT, .takes = TAKES_LINK,
     .other_names = "links"},
    {"show", "spf", "[NODE] [--root NODE] [--app APP [--metric M] | --algorithm N]",
     "the cost and first hops to every reachable router",
     "With neither --app nor --algorithm, this is the plain IGP tree. It is of level 2 if the\n"
     "root is there, else of level 1.\n",
     show_spf, NEED_DATABASE, .options = WITH(ROOT) | WITH_SEARCH, .takes = TAKES_NODE,
     .other_names = "topology"},
    {"show", "routes", "[ADDRESS|PREFIX] [--root NODE] [--algorithm N]",
     "routes, with their backups",
     "With --algorithm, the prefixes that have it by a SID, by a locator or by plain IP.\n"
     "Alternates use the values of the lfa application, and so do repairs by SIDs. The admin\n"
     "groups given here, or else the daemon's, limit which of the root's links may carry one.\n"
     "An address selects its longest match, and a prefix itself.\n",
     show_routes, NEED_ROUTES,
     .options = WITH(ROOT) | WITH(ALGORITHM) | WITH(LEVEL) | WITH(NO_BACKUPS) | WITH_AFFINITY |
                WITH_VIEWPOINT | WITH_SUPPOSITIONS,
     .takes = TAKES_PREFIX, .other_names = "rib", .takes_algorithm_0 = true},
    {"show", "labels", "[--root NODE] [--algorithm N]", "a router's label table",
     "Each incoming label, with the labels that leave in its place; pop is none.\n", show_labels,
     NEED_ROUTES,
     .options = WITH(ROOT) | WITH(ALGORITHM) | WITH(NO_BACKUPS) | WITH_AFFINITY | WITH_VIEWPOINT |
                WITH_SUPPOSITIONS,
     .other_names = "mpls lfib", .standing = STANDING_LATEST, .takes_algorithm_0 = true},
    {"show", "sids", "[NODE] [--algorithm N]",
     "the prefix, adjacency and SRv6 SIDs that routers advertise",
     "A mapping server's range is one row, with its first prefix and index.\n", show_sids,
     NEED_DATABASE, .options = WITH(ALGORITHM) | WITH(LEVEL), .takes = TAKES_NODE,
     .other_names = "segments", .standing = STANDING_LATEST, .takes_algorithm_0 = true},
    {"show", "flex-algo", "[N]", "the elected definitions, and who takes part",
     "With N, or --algorithm N, the exit status is 1 if its definition is missing or "
     "unsupported.\n",
     show_flex_algo, NEED_DATABASE, .options = WITH(ALGORITHM) | WITH(ROOT) | WITH(LEVEL),
     .takes = TAKES_ALGORITHM, .other_names = "flexalgo flex-algorithm"},
    {NULL, "path", "FROM TO [--app APP [--metric M] [CONSTRAINTS] | --algorithm N]",
     "the shortest path, and those that cost the same",
     "With neither --app nor --algorithm it is the IGP's, which prefers level 1; the others try\n"
     "level 2 first. If there is no path, the answer names what cut it, and the exit status is 1.\n"
     "GROUPS and SRLGS are lists with commas; a group is a number, or a name from the daemon's\n"
     "configuration.\n",
     run_path, NEED_DATABASE, .options = WITH_SEARCH, .takes = TAKES_ENDS},
    {NULL, "impact", "[--root NODE | --all] [--app APP [--metric M] | --algorithm N]",
     "every single failure, worst first",
     "It tries each link, router and SRLG, and lists those that cut routers off from the root or\n"
     "make them costlier. With --fail-link, --fail-node or --fail-srlg it judges those together.\n"
     "With --all it counts the pairs of routers that each failure parts or makes costlier, in "
     "every\n"
     "view unless one is named; failures that are given have then happened already.\n",
     run_impact, NEED_DATABASE, .options = WITH(ROOT) | WITH(ALL) | WITH_SEARCH},
    {NULL, "moves", "[OLD | --to STAGE] [--app APP [--metric M] | --algorithm N]",
     "the pairs of routers whose paths change",
     "It compares the file OLD with the source, or the source with what would follow the step "
     "--to\n"
     "STAGE or a supposition. Unless a view is named, it covers the IGP, each application in use "
     "and\n"
     "each algorithm. The exit status is 1 if any path moves. \"moves OLD NEW\" compares two "
     "files.\n",
     run_moves, NEED_DATABASE, .options = WITH(TO) | WITH(DETAIL) | WITH_SEARCH,
     .takes = TAKES_FILE_OR_NOTHING, .has_no_root = true, .standing = STANDING_LATEST},
    {NULL, "trace", "FROM TO [--app APP [--metric M] | --algorithm N] [--reads NODE:HOW]",
     "where a packet goes when each router decides for itself",
     "TO is a router, or for the IGP any address. Of several branches of equal cost it shows the\n"
     "worst, and it names the link and the rule on which two routers differ. HOW is a stage, a "
     "name\n"
     "of --rules, first-part, last-part or legacy-fallback; a lab's routers are asked. The exit\n"
     "status is 1 unless the packet is delivered.\n",
     run_trace, NEED_DATABASE, .options = WITH_SEARCH, .takes = TAKES_ENDS, .has_no_root = true,
     .other_names = "traceroute", .standing = STANDING_LATEST},
    {NULL, "explain", "FROM TO [--app APP | --algorithm N]",
     "why each value of a link is used or ignored",
     "It covers every link that FROM advertises to TO, or to a LAN that both are on. With\n"
     "--algorithm it adds what the link costs in that algorithm, or what rules it out.\n",
     run_explain, NEED_DATABASE,
     .options = WITH(APP) | WITH(ALGORITHM) | WITH_SCOPE | WITH_VIEWPOINT, .takes = TAKES_ENDS},
    {NULL, "check", "", "every violation of RFC 9479 and RFC 9885 in the database",
     "The exit status is 1 if there are findings. They do not depend on the stage.\n", run_check,
     NEED_DATABASE, .options = WITH(LEVEL) | WITH_VIEWPOINT},
    {NULL, "audit", "[--ignore RULE[:NODE]] [--severity S] [--reads NODE:HOW] [--detail]",
     "what is broken, what that does to traffic, and what to change",
     "It has the rules of check, and those on identity, SIDs, algorithms and readings. Faults of "
     "one\n"
     "cause are one finding; --detail lists them. The exit status is 1 if an error or a warning "
     "is\n"
     "left after --ignore and --severity. --app or --algorithm narrows the search for loops.\n",
     run_audit, NEED_DATABASE,
     .options = WITH(IGNORE) | WITH(SEVERITY) | WITH(DETAIL) | WITH(APP) | WITH(ALGORITHM) |
                WITH(METRIC) | WITH_SCOPE | WITH_VIEWPOINT | WITH_SUPPOSITIONS,
     .has_no_root = true, .standing = STANDING_LATEST},
    {NULL, "migration", "--app APP --to STAGE | --plan --to STAGE [--app APP]",
     "whether the next step of a migration is safe, or the whole plan",
     "The step starts from --stage, else from the daemon's stage, else from the stage before.\n"
     "It is safe if the database is whole and no application would read any link differently;\n"
     "if not, the exit status is 1. --plan gives every step from the stages that it finds, with "
     "the\n"
     "routers to change, what to mend first and the paths that move.\n",
     run_migration, NEED_DATABASE,
     .options =
         WITH(APP) | WITH(TO) | WITH(PLAN) | WITH(ASSUME_COMPLETE) | WITH(LEVEL) | WITH_VIEWPOINT,
     .required = WITH(APP) | WITH(TO)},
    {NULL, "diff", "OLD [--app APP]", "what has changed from the file OLD to the source",
     "Routers, links, each application's values, prefixes, definitions and findings are compared;\n"
     "sequence numbers and lifetimes are not. The exit status is 1 if anything has changed.\n"
     "\"diff OLD NEW\" compares two files.\n",
     run_diff, NEED_DATABASE, .options = WITH(APP) | WITH_SCOPE | WITH_VIEWPOINT,
     .takes = TAKES_FILE},
    {NULL, "watch", "[--app APP] [--snapshot] [--detail]", "changes as they happen, as JSON lines",
     "The events are adjacency, bfd, node, link, value, prefix, definition, finding, spf, alarm,\n"
     "reload, synchronised and database-whole.\n"
     "A reader that falls behind gets the event overrun, and the exit status is 2.\n",
     run_watch, NEED_DAEMON, .options = WITH(APP) | WITH(SNAPSHOT) | WITH(DETAIL) | WITH_VIEWPOINT},
    {NULL, "history", "[NODE] [--app APP] [--snapshot]", "what happened in a capture",
     "It lists the changes since the capture's first moment, and the links and routers that "
     "changed\n"
     "most. With --json it gives the events as watch does, one on each line. \"export --format "
     "pcap\n"
     "--follow\" makes such a capture, and --at asks any query about one moment of it.\n",
     run_history, NEED_RECORDING,
     .options = WITH(APP) | WITH(LEVEL) | WITH(SNAPSHOT) | WITH(DETAIL) | WITH_VIEWPOINT,
     .takes = TAKES_NODE, .standing = STANDING_LATEST},
    {NULL, "export",
     "--format pcap|mrt|dot|svg|prometheus|lab|containerlab|html [--app APP] [FROM TO]",
     "the database as a capture, a picture, metrics or a lab",
     "The file goes to standard output. A picture shows one level as --app sees it; with FROM\n"
     "and TO it marks the path that the path command would give. --around draws a part of a\n"
     "large network. svg needs Graphviz. lab is a twin of the network, for 'lab up'.\n"
     "containerlab is the same for containerlab, and also takes a lab file as --file. html is one\n"
     "page for a change request: the verdict, the plan to --to, the findings and a map.\n",
     run_export, NEED_DATABASE,
     .options = WITH(FORMAT) | WITH(TO) | WITH(IGNORE) | WITH(SEVERITY) | WITH(ASSUME_COMPLETE) |
                WITH(FOLLOW) | WITH_SEARCH | WITH(AROUND) | WITH(RADIUS),
     WITH(FORMAT), .takes = TAKES_ENDS_OR_NOTHING},
    {NULL, "bgp-ls", "--peer ADDRESS [--port N] --as N [--peer-as N] [--router-id ADDRESS]",
     "send the database to a controller, and keep it current",
     "It connects, never listens, and runs until it is stopped. It logs to standard error.\n"
     "While the daemon is gone, the session is closed.\n",
     run_bgp_ls, NEED_FILES, .options = WITH_BGP | WITH(LEVEL) | WITH(RULES),
     .required = WITH(PEER) | WITH(AS)},
    {NULL, "reload", "", "have the daemon read its configuration again",
     "A bad file changes nothing: its errors are printed, and the exit status is 2.\n", run_reload,
     .need = NEED_DAEMON},
    {NULL, "restart", "", "start the daemon's program anew",
     "With graceful-restart, its routes stay in the kernel meanwhile.\n", run_restart,
     .need = NEED_DAEMON, .standing = STANDING_LATEST},
    {"clear", "adjacency", "[NAME]", "end adjacencies, so that they form anew",
     "NAME is an interface or a neighbor. Without it, all are cleared.\n", clear_adjacency,
     NEED_DAEMON, .takes = TAKES_INTERFACE, .other_names = "adjacencies neighbors neighbours"},
    {"clear", "counters", "", "set every counter to zero, those of alarms too",
     .run = clear_counters, .need = NEED_DAEMON, .other_names = "statistics"},
    {"debug", "on", "", "have the daemon log each PDU, and each drop with its reason",
     "It logs 200 such lines at once, and then 50 a second. It lasts until the daemon stops.\n",
     debug_on, .need = NEED_DAEMON},
    {"debug", "off", "", "stop logging PDUs and drops", .run = debug_off, .need = NEED_DAEMON},
};

bool command_at(size_t index, struct command *command)
{
    if (index < COUNT_OF(commands)) {
        *command = commands[index];
        if (command->need >= NEED_DATABASE || (command->options & WITH_VIEWPOINT))
            command->options |= WITH(PARTS);
        return true;
    }
    if (index - COUNT_OF(commands) >= lab_command_count)
        return false;
    const struct lab_command *lab = &lab_commands[index - COUNT_OF(commands)];
    *command = (struct command){"lab", lab->name, lab->usage, lab->help, lab->details, .lab = lab};
    command->standing = strcmp(lab->name, "migrate") == 0 ? STANDING_LATEST : STANDING_MAIN;
    return true;
}

bool command_is_in_group(const struct command *command, const char *group)
{
    return command->group && strcmp(command->group, group) == 0;
}

/* A word means the index of its command, and a group's that of the group's first command. */
void command_words(struct vocabulary *words, const char *group)
{
    struct command command;
    for (size_t i = 0; command_at(i, &command); i++) {
        if (group ? command_is_in_group(&command, group) : !command.group) {
            vocabulary_add(words, command.name, (int)i, command.standing);
            vocabulary_add(words, command.other_names, (int)i,
                           MAX_OF(command.standing, STANDING_LESSER));
        } else if (!group && strcmp(vocabulary_name(words, vocabulary_find(words, command.group)),
                                    command.group) != 0) {
            vocabulary_add(words, command.group, (int)i, STANDING_MAIN);
        }
    }
}

static bool find_word(const char *group, const char *word, struct command *command)
{
    struct vocabulary words = {0};
    command_words(&words, group);
    int meaning = vocabulary_find(&words, word);
    return meaning != NO_MEANING && command_at((size_t)meaning, command);
}

const char *command_group(const char *word)
{
    struct command command;
    return find_word(NULL, word, &command) ? command.group : NULL;
}

static bool names_protocol(const char *word)
{
    static const char *const protocols[] = {"isis", "is-is", "clns", "ip", "ipv4", "ipv6"};
    for (size_t i = 0; i < COUNT_OF(protocols); i++)
        if (strcasecmp(word, protocols[i]) == 0)
            return true;
    return false;
}

/* Where the name stands after a group's word: routers want their protocols named in between. */
static size_t place_of_name(const char *const *words, size_t count)
{
    size_t at = 1;
    while (at < count && names_protocol(words[at]))
        at++;
    return at;
}

size_t command_find(const char *const *words, size_t count, struct command *command)
{
    if (count == 0 || !find_word(NULL, words[0], command))
        return 0;
    if (!command->group)
        return 1;
    size_t at = place_of_name(words, count);
    return at < count && find_word(command->group, words[at], command) ? at + 1 : 0;
}

static struct hint hint_within(const char *group, const char *word)
{
    struct vocabulary words = {0};
    char lead[SPELLING_SIZE];
    snprintf(lead, sizeof lead, "%s%s", group ? group : "", group ? " " : "");
    command_words(&words, group);
    return vocabulary_hint(&words, word, lead);
}

/* A "show" may be missing, or one too many. */
struct hint command_hint(const char *const *words, size_t count)
{
    struct command command;
    const char *group = command_group(words[0]);
    size_t at = group ? place_of_name(words, count) : 0;
    if (at >= count)
        return (struct hint){""};
    const char *other = group ? NULL : "show";
    struct hint hint = hint_within(group, words[at]);
    bool is_misplaced = strlen(words[at]) > 2 && find_word(other, words[at], &command);
    return is_misplaced || !hint.text[0] ? hint_within(other, words[at]) : hint;
}

struct command_title command_title(const struct command *command)
{
    struct command_title title;
    snprintf(title.text, sizeof title.text, "%s%s%s", command->group ? command->group : "",
             command->group ? " " : "", command->name);
    return title;
}

option_set command_options(const struct command *command)
{
    option_set general = WITH_GENERAL & ~WITH(VERSION);
    return command->options |
           (command->need < NEED_DATABASE ? general & ~(WITH(FILE) | WITH(INSTANCE) | WITH(AT))
                                          : general);
}

bool command_socket(const struct options *options, char *path, size_t size)
{
    const char *given = options->text[OPTION_SOCKET];
    if (options->text[OPTION_ROUTER])
        return lab_router_socket(options->text[OPTION_ROUTER], path, size);
    snprintf(path, size, "%s", given ? given : CONTROL_DEFAULT_SOCKET);
    return true;
}

bool command_fetch(struct data_source *source, enum need need, const struct options *options)
{
    if (containerlab_reads_lab_file(options))
        return true;
    source->at = options->text[OPTION_AT];
    source->keeps_recording = need == NEED_RECORDING;
    if (options->file_count)
        return data_source_load_files(source, options->files, options->file_count,
                                      options->text[OPTION_INSTANCE]);
    if (need == NEED_ROUTES && !data_source_await_routes(source))
        return false;
    if (need == NEED_STATUS)
        return data_source_fetch_status(source);
    return need == NEED_DAEMON || need == NEED_FILES || data_source_fetch_snapshot(source);
}

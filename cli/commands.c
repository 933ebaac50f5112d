#include "cli/commands.h"

#include "cli/query/queries.h"

#define WITH_VIEWPOINT (WITH(STAGE) | WITH(RULES))
#define WITH_SCOPE (WITH(LEVEL) | WITH(TOPOLOGY))
#define WITH_SEARCH                                                                                \
    (WITH(APP) | WITH(ALGORITHM) | WITH(METRIC) | WITH_CONSTRAINTS | WITH_SCOPE | WITH_VIEWPOINT)

static const struct command commands[] = {
    {"show", "status", "", "the daemon in brief, with its alarms", .run = show_status,
     .need = NEED_STATUS},
    {"show", "neighbors", "", "adjacencies", .run = show_neighbors, .need = NEED_STATUS},
    {"show", "interfaces", "", "interfaces, and why an adjacency will not form",
     .run = show_interfaces, .need = NEED_STATUS},
    {"show", "counters", "", "PDUs sent and received, drops by reason, and alarms",
     .run = show_counters, .need = NEED_STATUS},
    {"show", "database", "[--detail]", "the LSPs of both levels",
     "With --detail, what is not known is shown in hex, and a password is never shown.\n",
     show_database, NEED_DATABASE, .options = WITH(DETAIL) | WITH(LEVEL)},
    {"show", "ted", "[--app APP]", "each link's values, as an application sees them",
     "Without --app: the four standard applications, and any user-defined one in use.\n", show_ted,
     NEED_DATABASE, .options = WITH(APP) | WITH_SCOPE | WITH_VIEWPOINT},
    {"show", "spf", "[--root NODE] [--app APP [--metric M] | --algorithm N]",
     "the cost and first hops to every reachable router",
     "With neither --app nor --algorithm, this is the plain IGP tree. It is of level 2 if the\n"
     "root is there, else of level 1.\n",
     show_spf, NEED_DATABASE, .options = WITH(ROOT) | WITH_SEARCH},
    {"show", "routes", "[--root NODE]", "routes, with their loop-free alternates",
     "Alternates are shown, not installed. They use the values of the lfa application. The admin\n"
     "groups given here, or else the daemon's, limit which of the root's links may carry one.\n",
     show_routes, NEED_ROUTES,
     .options = WITH(ROOT) | WITH(NO_BACKUPS) | WITH_AFFINITY | WITH_VIEWPOINT},
    {"show", "flex-algo", "[--algorithm N]", "the elected definitions, and who takes part",
     "With --algorithm, the exit status is 1 if its definition is missing or unsupported.\n",
     show_flex_algo, NEED_DATABASE, .options = WITH(ALGORITHM) | WITH(LEVEL)},
    {NULL, "path", "FROM TO (--app APP [--metric M] [CONSTRAINTS] | --algorithm N)",
     "the shortest path that meets the constraints",
     "Level 2 is tried first, then level 1. If there is no path, the answer names what cut it,\n"
     "and the exit status is 1. GROUPS and SRLGS are lists with commas; a group is a number, or\n"
     "a name from the daemon's configuration.\n",
     run_path, NEED_DATABASE, WITH_SEARCH, .takes_ends = true},
    {NULL, "explain", "FROM TO [--app APP]", "why each value of a link is used or ignored",
     "It covers every link that FROM advertises to TO, or to a LAN that both are on.\n",
     run_explain, NEED_DATABASE, WITH(APP) | WITH_SCOPE | WITH_VIEWPOINT, .takes_ends = true},
    {NULL, "check", "", "every violation of RFC 9479 and RFC 9885 in the database",
     "The exit status is 1 if there are findings. They do not depend on the stage.\n", run_check,
     NEED_DATABASE, .options = WITH(LEVEL) | WITH_VIEWPOINT},
    {NULL, "migration", "--app APP --to STAGE", "whether the next step of a migration is safe",
     "The step starts from --stage, else from the daemon's stage, else from the stage before.\n"
     "The exit status is 1 if it is not safe.\n",
     run_migration, NEED_DATABASE, WITH(APP) | WITH(TO) | WITH(LEVEL) | WITH_VIEWPOINT,
     .required = WITH(APP) | WITH(TO)},
    {NULL, "watch", "[--app APP] [--snapshot]", "changes as they happen, as JSON lines",
     "The events are adjacency, link, value, finding, spf, alarm, reload and synchronised.\n"
     "A reader that falls behind gets the event overrun, and the exit status is 2.\n",
     run_watch, NEED_DAEMON, .options = WITH(APP) | WITH(SNAPSHOT) | WITH_VIEWPOINT},
    {NULL, "export", "--format pcap|dot|svg [--app APP] [FROM TO]",
     "the database as a capture, or a picture of the network",
     "The file goes to standard output. A picture shows one level as --app sees it; with FROM\n"
     "and TO it marks the path that the path command would give. svg needs Graphviz.\n",
     run_export, NEED_DATABASE, WITH(FORMAT) | WITH_SEARCH, WITH(FORMAT), .takes_ends = true,
     .ends_are_optional = true},
    {NULL, "reload", "", "have the daemon read its configuration again",
     "A bad file changes nothing: its errors are printed, and the exit status is 2.\n", run_reload,
     .need = NEED_DAEMON},
};

bool command_at(size_t index, struct command *command)
{
    if (index < COUNT_OF(commands)) {
        *command = commands[index];
        return true;
    }
    if (index - COUNT_OF(commands) >= lab_command_count)
        return false;
    const struct lab_command *lab = &lab_commands[index - COUNT_OF(commands)];
    *command = (struct command){"lab", lab->name, lab->usage, lab->help, lab->details, .lab = lab};
    return true;
}

bool command_is_in_group(const struct command *command, const char *group)
{
    return command->group && strcmp(command->group, group) == 0;
}

size_t command_find(const char *const *words, size_t count, struct command *command)
{
    for (size_t i = 0; command_at(i, command); i++) {
        size_t length = command->group ? 2 : 1;
        if (count >= length && strcmp(words[length - 1], command->name) == 0 &&
            (!command->group || command_is_in_group(command, words[0])))
            return length;
    }
    return 0;
}

struct command_title command_title(const struct command *command)
{
    struct command_title title;
    snprintf(title.text, sizeof title.text, "%s%s%s", command->group ? command->group : "",
             command->group ? " " : "", command->name);
    return title;
}

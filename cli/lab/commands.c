/* The lab commands: their table, and what each does with its arguments. */
#include "cli/lab/lab.h"

#include "cli/core/options.h"
#include "cli/lab/arguments.h"
#include "cli/lab/capture.h"
#include "cli/lab/converge/converge.h"
#include "cli/lab/held_routes.h"
#include "cli/lab/launch.h"
#include "cli/lab/migrate.h"
#include "cli/lab/programs.h"
#include "cli/lab/running/network.h"
#include "cli/lab/running/router.h"
#include "cli/lab/running/supervisor.h"
#include "cli/lab/shared_risk.h"
#include "cli/lab/status.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static int exit_for(bool done)
{
    return done ? OUTCOME_DONE : OUTCOME_ERROR;
}

/* --timeout is for the whole command. The default is for the waiting alone. */
static enum outcome wait_for(const struct lab *lab, const struct lab_arguments *arguments,
                             bool explain)
{
    if (arguments->has_timeout)
        return converge_wait(lab, arguments->start, arguments->timeout, explain);
    return converge_wait(lab, monotonic_now(), arguments->timeout * plan_slowness(&lab->plan),
                         explain);
}

static usec deadline_of(const struct lab_arguments *arguments)
{
    return arguments->has_timeout ? converge_deadline(arguments->start, arguments->timeout) : 0;
}

/* The lock keeps a `lab set` from being overwritten by the routers' real files. */
static enum outcome finish_start(const struct lab *lab, const struct lab_arguments *arguments)
{
    if (!lab_starts_in_steps(lab))
        return wait_for(lab, arguments, true);
    int lock = lab_lock(lab, deadline_of(arguments));
    if (lock < 0)
        return OUTCOME_ERROR;
    enum outcome outcome = wait_for(lab, arguments, true);
    struct lab limited = *lab;
    limited.deadline = deadline_of(arguments);
    if (outcome == OUTCOME_DONE && !routes_release(&limited))
        outcome = OUTCOME_ERROR;
    close(lock);
    return outcome == OUTCOME_DONE ? wait_for(lab, arguments, false) : outcome;
}

static int launch(struct lab *lab, const struct lab_arguments *arguments, const char *name)
{
    lab->deadline = deadline_of(arguments);
    if (!lab_launch(lab, arguments->words.at[0], name, !arguments->no_wait))
        return lab_is_late(lab) ? OUTCOME_NO : OUTCOME_ERROR;
    lab->deadline = 0;
    enum outcome status = arguments->no_wait ? OUTCOME_DONE : finish_start(lab, arguments);
    if (status == OUTCOME_DONE)
        return OUTCOME_DONE;
    supervisor_stop(lab);
    fputs("The lab was taken down. With --no-wait it stays up, to be looked into.\n", stderr);
    return (int)status;
}

static int lab_up(struct lab *lab, struct lab_arguments *arguments)
{
    const char *name = arguments->lab || lab_is_around() ? arguments->lab : getenv(LAB_VARIABLE);
    int status = launch(lab, arguments, name && *name ? name : NULL);
    if (status != OUTCOME_DONE)
        return status;
    supervisor_detach();
    if (arguments->json)
        return exit_for(status_print(lab, true));
    size_t routers = lab->plan.routers.count, links = lab->plan.links.count;
    printf("lab %s: %zu router%s and %zu link%s, %s in %.1f s\n", lab->name, routers,
           routers == 1 ? "" : "s", links, links == 1 ? "" : "s",
           arguments->no_wait ? "started" : "converged",
           (double)(monotonic_now() - arguments->start) / SECOND);
    return OUTCOME_DONE;
}

static int lab_run(struct lab *lab, struct lab_arguments *arguments)
{
    int status = launch(lab, arguments, arguments->lab);
    if (status != OUTCOME_DONE)
        return status;
    status = router_run_command(lab, NULL, arguments->command);
    capture_stop_all(lab);
    supervisor_stop(lab);
    return status;
}

static int lab_exec(struct lab *lab, struct lab_arguments *arguments)
{
    size_t router;
    if (!lab_find_router(lab, arguments->words.at[0], &router))
        return OUTCOME_ERROR;
    return router_run_command(lab, &router, arguments->command);
}

static int lab_down(struct lab *lab, struct lab_arguments *arguments)
{
    (void)arguments;
    capture_stop_all(lab);
    return exit_for(supervisor_stop(lab));
}

static int lab_status(struct lab *lab, struct lab_arguments *arguments)
{
    return exit_for(status_print(lab, arguments->json));
}

static int lab_list_all(struct lab *lab, struct lab_arguments *arguments)
{
    (void)lab;
    return exit_for(status_print_labs(arguments->json));
}

static int lab_wait(struct lab *lab, struct lab_arguments *arguments)
{
    return (int)wait_for(lab, arguments, false);
}

static int lab_log(struct lab *lab, struct lab_arguments *arguments)
{
    size_t router;
    return exit_for(lab_find_router(lab, arguments->words.at[0], &router) &&
                    router_print_log(lab, router, "log", 0, stdout));
}

static bool find_end(const struct lab *lab, size_t link, const char *name, size_t *router)
{
    if (!lab_find_router(lab, name, router))
        return false;
    VEC_EACH (const struct plan_end, end, &lab->plan.links.at[link].ends)
        if (end->router == *router)
            return true;
    return REFUSE("%s is not on link %s", name, lab->plan.links.at[link].name);
}

static int lab_link(struct lab *lab, struct lab_arguments *arguments)
{
    const char *const *words = arguments->words.at;
    struct vocabulary states = {0};
    vocabulary_add(&states, "down", false, STANDING_MAIN);
    vocabulary_add(&states, "up", true, STANDING_MAIN);
    int up = vocabulary_find(&states, words[0]);
    if (up == NO_MEANING)
        return exit_for(lab_arguments_refuse(arguments, "say 'down' or 'up' first"));
    if (up && arguments->silent)
        return exit_for(
            lab_arguments_refuse(arguments, "--silent goes with 'down'; a plain 'up' ends it"));
    enum end_change change = up ? END_UP : arguments->silent ? END_SILENT : END_DOWN;
    if (arguments->srlgs.count && (arguments->words.count > 1 || arguments->end))
        return exit_for(lab_arguments_refuse(arguments, "give a link or --srlg, not both"));
    if (arguments->srlgs.count)
        return exit_for(shared_risk_set(lab, &arguments->srlgs, change));
    if (!lab_arguments_count(arguments, 2, 3))
        return OUTCOME_ERROR;
    char name[LINK_NAME_SIZE];
    bool by_routers = arguments->words.count == 3;
    snprintf(name, sizeof name, "%s%s%s", words[1], by_routers ? "-" : "",
             by_routers ? words[2] : "");
    size_t link, router = 0;
    if (!lab_find_link(lab, name, &link) ||
        (arguments->end && !find_end(lab, link, arguments->end, &router)))
        return OUTCOME_ERROR;
    const struct plan_link *at = &lab->plan.links.at[link];
    for (size_t end = 0; end < at->ends.count; end++)
        if ((!arguments->end || at->ends.at[end].router == router) &&
            !network_set_end(lab, link, end, change))
            return OUTCOME_ERROR;
    return OUTCOME_DONE;
}

static int lab_stop(struct lab *lab, struct lab_arguments *arguments)
{
    size_t router;
    return exit_for(lab_find_router(lab, arguments->words.at[0], &router) &&
                    router_stop(lab, router, arguments->kill));
}

static int lab_start(struct lab *lab, struct lab_arguments *arguments)
{
    size_t router;
    return exit_for(lab_find_router(lab, arguments->words.at[0], &router) &&
                    routers_start(lab, router, 1));
}

static const char *fault_of_set(const struct lab_arguments *arguments, size_t targets)
{
    if (arguments->all && arguments->link)
        return "give --all or --link, not both";
    if (arguments->words.count < targets || (targets && strchr(arguments->words.at[0], '=')))
        return "name a router, or give --all or --link";
    if (arguments->end && !arguments->link)
        return "--end goes with --link";
    if (arguments->app && !arguments->stage)
        return "--app goes with --stage";
    if (arguments->words.count == targets && !arguments->stage && !arguments->unset.count)
        return "there is nothing to set";
    return NULL;
}

static int lab_set(struct lab *lab, struct lab_arguments *arguments)
{
    size_t targets = !arguments->all && !arguments->link, router, link = 0;
    const char *fault = fault_of_set(arguments, targets);
    if (fault)
        return exit_for(lab_arguments_refuse(arguments, fault));
    if ((targets && !lab_find_router(lab, arguments->words.at[0], &router)) ||
        (arguments->link && !lab_find_link(lab, arguments->link, &link)) ||
        (arguments->end && !find_end(lab, link, arguments->end, &router)))
        return OUTCOME_ERROR;
    struct options spelt = {0};
    if ((arguments->app && !options_take(&spelt, OPTION_APP, arguments->app)) ||
        (arguments->stage && !options_take(&spelt, OPTION_STAGE, arguments->stage)))
        return exit_for(false);
    char stage[160];
    snprintf(stage, sizeof stage, "migration.%.64s=%.64s",
             arguments->app ? spelt.text[OPTION_APP] : "stage",
             arguments->stage ? spelt.text[OPTION_STAGE] : "");
    need_memory(!arguments->stage || VEC_ADD(&arguments->words, stage));
    struct change_request request = {.router = targets || arguments->end ? &router : NULL,
                                     .link = arguments->link ? &link : NULL,
                                     .settings = {.at = arguments->words.at + targets,
                                                  .count = arguments->words.count - targets},
                                     .unset = arguments->unset};
    return exit_for(change_settings(lab, &request));
}

static int lab_rehearse(struct lab *lab, struct lab_arguments *arguments)
{
    struct options options;
    options_parse(&options, 1, (char *[]){NULL, NULL});
    if (!arguments->to)
        return exit_for(lab_arguments_refuse(arguments, "give the stage to reach, with --to"));
    if (!options_take(&options, OPTION_TO, arguments->to) ||
        (arguments->app && !options_take(&options, OPTION_APP, arguments->app)))
        return OUTCOME_ERROR;
    options.given |= arguments->json ? WITH(JSON) : 0;
    arguments->no_wait = true; /* it has waited after each router */
    return (int)lab_migrate(lab, &options,
                            arguments->timeout *
                                (arguments->has_timeout ? 1 : plan_slowness(&lab->plan)));
}

static int lab_capture(struct lab *lab, struct lab_arguments *arguments)
{
    size_t wanted = arguments->stop ? 1 : 2;
    struct capture_request request = {.background = arguments->background,
                                      .count = arguments->count,
                                      .duration = arguments->duration};
    if (!lab_arguments_count(arguments, wanted, wanted) ||
        !lab_find_link(lab, arguments->words.at[0], &request.link))
        return OUTCOME_ERROR;
    if (arguments->stop)
        return exit_for(capture_stop(lab, request.link) ||
                        REFUSE("%s has no capture in the background", arguments->words.at[0]));
    request.file = arguments->words.at[1];
    return exit_for(capture_run(lab, &request));
}

static int act_on(struct lab *lab, const struct lab_command *command,
                  struct lab_arguments *arguments)
{
    if (!lab_arguments_count(arguments, command->least_words, command->most_words) ||
        (strstr(arguments->usage, "CMD") && !arguments->command &&
         !lab_arguments_refuse(arguments, "the command to run is missing")) ||
        (command->kind != NEEDS_NO_LAB &&
         !(command->act == lab_down ? lab_open_to_end : lab_open)(lab, arguments->lab)))
        return OUTCOME_ERROR;
    if (command->kind != CHANGES_LAB)
        return command->act(lab, arguments);
    int lock = lab_lock(lab, deadline_of(arguments));
    if (lock < 0)
        return errno == EWOULDBLOCK ? OUTCOME_NO : OUTCOME_ERROR;
    int status = command->act(lab, arguments);
    close(lock);
    if (status != OUTCOME_DONE || arguments->no_wait)
        return status;
    return (int)wait_for(lab, arguments, command->act == lab_set);
}

static int run(int argc, char **argv, bool json)
{
    const struct lab_command *command = lab_commands;
    while (strcmp(command->name, argv[0]) != 0)
        command++;
    struct lab_arguments arguments;
    struct lab lab = {0};
    int status = OUTCOME_ERROR;
    if (lab_arguments_read(&arguments, command->usage, argc, argv)) {
        arguments.json = json;
        status = act_on(&lab, command, &arguments);
    }
    lab_close(&lab);
    lab_arguments_free(&arguments);
    return status;
}

#define WHICH "[--lab NAME]"
#define WAITING "[--timeout TIME] [--no-wait] " WHICH
#define WAITS "It then waits until the lab has converged: for 60 s, or --timeout.\n"

const struct lab_command lab_commands[] = {
    {"up", "FILE " WAITING, "start a lab and leave it running",
     "The lab is named after FILE, or by --lab.\n" WAITS
     "Example labs are installed in share/aslad/labs.\n",
     run, lab_up, 1, 1, NEEDS_NO_LAB},
    {"run", "FILE " WAITING " -- CMD...", "start a lab, run a command, and take the lab down",
     "CMD starts once the lab has converged, and its exit status is passed on.\n"
     "In CMD, 'aslactl --router NAME' and 'aslactl lab' address this lab.\n",
     run, lab_run, 1, 1, NEEDS_NO_LAB},
    {"exec", "ROUTER " WHICH " -- CMD...", "run a command in a router's network",
     "There, plain aslactl reaches that router's aslad, and vtysh its FRR.\n", run, lab_exec, 1, 1,
     USES_LAB},
    {"status", WHICH, "show routers, links, addresses and convergence",
     "With several labs running, choose one with --lab or " LAB_VARIABLE ".\n", run, lab_status, 0,
     0, USES_LAB},
    {"list", "", "list your running labs", "", run, lab_list_all, 0, 0, NEEDS_NO_LAB},
    {"wait", "[--timeout TIME] " WHICH, "wait until the lab has converged",
     "On a time-out (60 s by default) it says which router lacks what, and exits 1.\n", run,
     lab_wait, 0, 0, USES_LAB},
    {"link", "down|up (LINK [--end ROUTER] | --srlg N) [--silent] " WAITING,
     "take a link down, or bring it up",
     "LINK is its name in 'lab status', or its two routers. --end changes one end only.\n"
     "--srlg, which may repeat, takes every link that has that SRLG for any application.\n"
     "--silent drops the frames and keeps the carrier, so that only hellos or BFD can "
     "tell.\n" WAITS,
     run, lab_link, 1, 3, CHANGES_LAB},
    {"stop", "ROUTER [--kill] " WAITING, "stop a router's daemon",
     "It sends SIGTERM, or with --kill SIGKILL. The router's links stay up.\n" WAITS, run, lab_stop,
     1, 1, CHANGES_LAB},
    {"start", "ROUTER " WAITING, "start a stopped router", WAITS, run, lab_start, 1, 1,
     CHANGES_LAB},
    {"set",
     "(ROUTER | --all | --link LINK [--end ROUTER]) [KEY=VALUE...] [--unset KEY] "
     "[--stage STAGE [--app APP]] " WAITING,
     "change settings or the stage, by reload",
     "A setting is KEY=VALUE, as in te.delay=5ms, or text as in the lab file.\n"
     "A link also takes latency=TIME, which delays its frames each way.\n"
     "A bad setting changes nothing.\n" WAITS,
     run, lab_set, 0, SIZE_MAX, CHANGES_LAB},
    {"migrate", "--to STAGE [--app APP] [--timeout TIME] " WHICH,
     "make a migration's steps, and hold the paths to its plan",
     "It makes the steps of 'migration --plan' router by router, and compares all paths after\n"
     "each. At the first that the plan did not foretell it stops, and exits 1.\n"
     "--timeout is for each wait for convergence.\n",
     run, lab_rehearse, 0, 0, CHANGES_LAB},
    {"capture", "LINK (FILE [--background] [--count N] [--duration TIME] | --stop) " WHICH,
     "capture a link to a pcap file",
     "FILE may be - for standard output. With --background it returns once the capture\n"
     "has begun; --stop ends that capture and returns when the file is whole.\n",
     run, lab_capture, 1, 2, USES_LAB},
    {"log", "ROUTER " WHICH, "print a router's log", "", run, lab_log, 1, 1, USES_LAB},
    {"down", WHICH, "end the lab and everything that runs in it", "", run, lab_down, 0, 0,
     USES_LAB},
};

const size_t lab_command_count = COUNT_OF(lab_commands);

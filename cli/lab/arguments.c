#include "cli/lab/arguments.h"

#include "cli/core/options.h"
#include "common/config/units.h"

#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#define DEFAULT_TIMEOUT (60 * SECOND)
#define LARGEST_NUMBER 1e15

/* An option's code says where in the arguments its value goes. */
#define FIELD(name) (UCHAR_MAX + (int)offsetof(struct lab_arguments, name))

static const struct option options[] = {
    {"lab", required_argument, NULL, FIELD(lab)},
    {"link", required_argument, NULL, FIELD(link)},
    {"end", required_argument, NULL, FIELD(end)},
    {"stage", required_argument, NULL, FIELD(stage)},
    {"app", required_argument, NULL, FIELD(app)},
    {"unset", required_argument, NULL, FIELD(unset)},
    {"srlg", required_argument, NULL, FIELD(srlgs)},
    {"timeout", required_argument, NULL, FIELD(timeout)},
    {"count", required_argument, NULL, FIELD(count)},
    {"duration", required_argument, NULL, FIELD(duration)},
    {"no-wait", no_argument, NULL, FIELD(no_wait)},
    {"kill", no_argument, NULL, FIELD(kill)},
    {"all", no_argument, NULL, FIELD(all)},
    {"background", no_argument, NULL, FIELD(background)},
    {"stop", no_argument, NULL, FIELD(stop)},
    {"silent", no_argument, NULL, FIELD(silent)},
    {"to", required_argument, NULL, FIELD(to)},
    {0},
};

bool lab_arguments_refuse(const struct lab_arguments *arguments, const char *problem)
{
    complain("lab %s: %s", arguments->name, problem);
    fprintf(stderr, "usage: aslactl lab %s %s\n", arguments->name, arguments->usage);
    return false;
}

bool lab_arguments_count(const struct lab_arguments *arguments, size_t least, size_t most)
{
    if (arguments->words.count < least)
        return lab_arguments_refuse(arguments, "an argument is missing");
    return arguments->words.count <= most || lab_arguments_refuse(arguments, "too many arguments");
}

static bool read_amount(const char *option, enum quantity quantity, double least, uint64_t *number)
{
    double value;
    if (!quantity_parse(quantity, optarg, &value) || !(value >= least && value <= LARGEST_NUMBER))
        return REFUSE("--%s must be %s%s, not '%s'", option, quantity_description(quantity),
                      least > 0 ? ", above 0" : "", optarg);
    *number = (uint64_t)value;
    return true;
}

static bool read_srlg(u32_vec *srlgs)
{
    uint32_t srlg;
    if (!whole_number_parse(optarg, 0, UINT32_MAX, &srlg))
        return REFUSE("--srlg must be a number from 0 to %u, not '%s'", UINT32_MAX, optarg);
    need_memory(VEC_ADD(srlgs, srlg));
    u32_set_normalise(srlgs);
    return true;
}

static bool take_option(struct lab_arguments *arguments, const struct option *option)
{
    void *field = (char *)arguments + option->val - UCHAR_MAX;
    switch (option->val) {
    case FIELD(unset):
        return VEC_ADD(&arguments->unset, optarg);
    case FIELD(srlgs):
        return read_srlg(&arguments->srlgs);
    case FIELD(timeout):
        arguments->has_timeout = true;
        return read_amount(option->name, QUANTITY_SECONDS, 0, &arguments->timeout);
    case FIELD(duration):
        return read_amount(option->name, QUANTITY_SECONDS, 1, &arguments->duration);
    case FIELD(count):
        return read_amount(option->name, QUANTITY_COUNT, 1, &arguments->count);
    default:
        if (option->has_arg)
            *(const char **)field = optarg;
        else
            *(bool *)field = true;
        return true;
    }
}

/* Only those that the usage shows, so that another command's option spoils no abbreviation. */
static void find_offered(const char *usage, struct option *offered)
{
    for (const struct option *option = options; option->name; option++) {
        char word[32];
        snprintf(word, sizeof word, "--%s", option->name);
        if (strstr(usage, word))
            *offered++ = *option;
    }
}

bool lab_arguments_read(struct lab_arguments *arguments, const char *usage, int argc, char **argv)
{
    *arguments = (struct lab_arguments){
        .name = argv[0], .usage = usage, .start = monotonic_now(), .timeout = DEFAULT_TIMEOUT};
    bool runs_command = strstr(usage, "CMD");
    struct option offered[COUNT_OF(options)] = {0};
    find_offered(usage, offered);
    optind = 0;
    for (int at = 1, index, code; (code = getopt_long(argc, argv, "-:", offered, &index)) != -1;
         at = optind) {
        if (code == 1 && runs_command && arguments->words.count == 1) {
            optind--;
            break;
        }
        if (code == '?' || code == ':') {
            char problem[128];
            snprintf(problem, sizeof problem,
                     code == ':' ? "%.60s needs a value" : "unknown option '%.60s'", argv[at]);
            return lab_arguments_refuse(arguments, problem);
        }
        if (code == 1 ? !VEC_ADD(&arguments->words, optarg)
                      : !take_option(arguments, &offered[index]))
            return false;
    }
    if (runs_command && optind < argc)
        arguments->command = argv + optind;
    for (int at = optind; !runs_command && at < argc; at++)
        if (!VEC_ADD(&arguments->words, argv[at]))
            return false;
    return true;
}

void lab_arguments_free(struct lab_arguments *arguments)
{
    VEC_FREE(&arguments->words);
    VEC_FREE(&arguments->unset);
    VEC_FREE(&arguments->srlgs);
}

#include "common/config/print.h"
#include "common/control/protocol.h"
#include "config.h"
#include "daemon/daemon.h"

#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <unistd.h>

#define DEFAULT_CONFIG SYSCONFDIR "/aslad/aslad.conf"

enum {
    EXIT_BAD_INPUT = 2
};

static void print_usage(FILE *out)
{
    fputs("Usage: aslad [--config FILE] [--socket PATH] [--check [--print]]\n"
          "An IS-IS speaker with application-specific link attributes. It stays in the\n"
          "foreground and logs to stderr. SIGHUP reloads the file; SIGTERM stops it.\n\n"
          "  -c, --config FILE  the configuration (default " DEFAULT_CONFIG ")\n"
          "  -s, --socket PATH  the control socket (default " CONTROL_DEFAULT_SOCKET ")\n"
          "      --check        only check the configuration\n"
          "      --print        and print it as understood, with defaults and without secrets\n"
          "  -h, --help         show this\n"
          "  -V, --version      show the version\n\n"
          "See aslad(8), aslad.conf(5) and aslactl(8).\n",
          out);
}

/* Signals wait until the loop can take them, so that an early reload does not end the daemon. */
static void hold_signals(void)
{
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGHUP);
    sigaddset(&held, SIGUSR2);
    sigprocmask(SIG_BLOCK, &held, NULL);
    signal(SIGPIPE, SIG_IGN);
}

static bool print_config(const struct config *config)
{
    json_t *settings = config_json(config);
    config_print(settings, stdout);
    bool printed = settings && fflush(stdout) == 0 && !ferror(stdout);
    if (!printed)
        fprintf(stderr, "aslad: cannot print the configuration: %s\n", strerror(errno));
    json_decref(settings);
    return printed;
}

static int exit_status(enum ending ending, char **argv)
{
    if (ending != ENDING_EXECUTE)
        return ending == ENDING_FAILED ? EXIT_BAD_INPUT : EXIT_SUCCESS;
    hold_signals();
    execv(daemon_program(), argv);
    log_line(LOG_LEVEL_ERROR, "cannot run %s: %s", daemon_program(), strerror(errno));
    return EXIT_FAILURE;
}

static int run(char **argv, const char *config_path, const char *socket_path, bool only_check,
               bool prints)
{
    hold_signals();
    log_open();
    struct config *config = log_goes_to_journal() ? daemon_load_config(config_path, NULL)
                                                  : config_load(config_path, stderr);
    if (!config)
        return EXIT_BAD_INPUT;
    if (!only_check && !prints)
        return exit_status(daemon_run(config_path, config, socket_path), argv);
    bool done = !prints || print_config(config);
    config_free(config);
    return done ? EXIT_SUCCESS : EXIT_BAD_INPUT;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"socket", required_argument, NULL, 's'},
        {"check", no_argument, NULL, 'C'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {"print", no_argument, NULL, 'P'},
        {0},
    };
    const char *config_path = DEFAULT_CONFIG;
    const char *socket_path = CONTROL_DEFAULT_SOCKET;
    bool only_check = false;
    bool prints = false;
    for (int option; (option = getopt_long(argc, argv, "c:s:hV", options, NULL)) != -1;) {
        switch (option) {
        case 'c':
            config_path = optarg;
            break;
        case 's':
            socket_path = optarg;
            break;
        case 'C':
            only_check = true;
            break;
        case 'P':
            prints = true;
            break;
        case 'h':
            print_usage(stdout);
            return EXIT_SUCCESS;
        case 'V':
            puts(PACKAGE_STRING);
            return EXIT_SUCCESS;
        default:
            fputs("Try 'aslad --help'.\n", stderr);
            return EXIT_BAD_INPUT;
        }
    }
    if (optind < argc) {
        fprintf(stderr, "aslad: unexpected argument '%s'; a file is given with --config\n",
                argv[optind]);
        return EXIT_BAD_INPUT;
    }
    return run(argv, config_path, socket_path, only_check, prints);
}

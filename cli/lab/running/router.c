#include "cli/lab/running/router.h"

#include "cli/lab/running/process.h"
#include "common/config/source.h"
#include "common/control/client.h"

#include <sched.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

pid_t router_pid(const struct lab *lab, size_t router)
{
    return process_holding(lab_router_path(lab, router, "lock").text);
}

enum router_state router_state(const struct lab *lab, size_t router)
{
    if (router_pid(lab, router))
        return ROUTER_RUNNING;
    return access(lab_router_path(lab, router, "stopped").text, F_OK) == 0 ? ROUTER_STOPPED
                                                                           : ROUTER_EXITED;
}

static struct config *load_config(const struct lab *lab, size_t router, const char *file,
                                  bool quietly)
{
    struct source *source = source_read(lab_router_path(lab, router, file).text);
    need_memory(source != NULL);
    struct config *config = config_from_tree(source, source_root(source));
    if (!config && !quietly)
        source_report(source, stderr);
    source_free(source);
    return config;
}

struct config *router_load_config(const struct lab *lab, size_t router)
{
    return load_config(lab, router, "aslad.conf", false);
}

struct config *router_working_config(const struct lab *lab, size_t router, bool *file_is_bad)
{
    struct config *config = load_config(lab, router, "aslad.conf", true);
    *file_is_bad = !config;
    return config ? config : load_config(lab, router, "aslad.conf.good", false);
}

bool router_write_config(const struct lab *lab, size_t router, const char *text)
{
    static const char *const files[] = {"aslad.conf", "aslad.conf.good"};
    struct lab_path draft = lab_router_path(lab, router, "aslad.conf.new");
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (!lab_write_file(draft.text, text) ||
            rename(draft.text, lab_router_path(lab, router, files[i]).text) != 0)
            return false;
    return true;
}

static bool bind_folder(const struct lab *lab, size_t router, const char *target)
{
    return mount(lab_router_path(lab, router, "").text, target, NULL, MS_BIND, NULL) == 0 ||
           REFUSE_ERRNO("cannot mount on %s", target);
}

bool router_enter(const struct lab *lab, size_t router)
{
    const struct plan_router *at = &lab->plan.routers.at[router];
    if (!process_join_router(lab, router))
        return false;
    if (unshare(CLONE_NEWNS | CLONE_NEWUTS) != 0 || sethostname(at->name, strlen(at->name)) != 0)
        return REFUSE_ERRNO("cannot enter router %s", at->name);
    /* This shows the router's interfaces in /sys/class/net; most commands can do without. */
    mount("sysfs", "/sys", "sysfs", MS_NOSUID | MS_NODEV | MS_NOEXEC | MS_RDONLY, NULL);
    if (!at->is_frr)
        return bind_folder(lab, router, "/run/aslad");
    process_extend_path("/run/frr/" FRR_PROGRAMS_LINK, "");
    setenv("VTYSH_HISTFILE", "/run/frr/history", 1);
    return bind_folder(lab, router, "/run/frr") &&
           (access("/etc/frr", F_OK) != 0 || bind_folder(lab, router, "/etc/frr"));
}

json_t *router_ask(const struct lab *lab, size_t router, const char *request, char *why)
{
    struct control_client client;
    json_t *answer = control_ask(&client, lab_router_path(lab, router, "aslad.sock").text, request);
    if (!answer)
        snprintf(why, ROUTER_ERROR_SIZE, "%s", client.error);
    return answer;
}

bool router_print_log(const struct lab *lab, size_t router, const char *file, size_t lines,
                      FILE *out)
{
    char *log = lab_read_file(lab_router_path(lab, router, file).text);
    if (!log)
        return REFUSE_ERRNO("no log of %s", lab->plan.routers.at[router].name);
    const char *start = lines ? log + strlen(log) : log;
    for (size_t seen = 0; start > log; start--)
        if (start[-1] == '\n' && *start && ++seen == lines)
            break;
    /* FRR logs what the network sends as it came; aslad has made it safe already. */
    while (*start) {
        size_t length = strcspn(start, "\n");
        char safe[8 * SAFE_TEXT_SIZE];
        text_make_safe(safe, sizeof safe, start, length);
        if (lab->plan.routers.at[router].is_frr)
            fprintf(out, "%s\n", safe);
        else
            fprintf(out, "%.*s\n", (int)length, start);
        start += length + (start[length] == '\n');
    }
    free(log);
    return true;
}

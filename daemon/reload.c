/* Reading the file again. It is read whole before anything changes. */
#include "daemon/daemon.h"
#include "daemon/status.h"

struct kernel_config daemon_kernel_config(const struct config *config)
{
    struct kernel_config kernel = config->kernel;
    kernel.install_routes &= !config->router.listen_only;
    return kernel;
}

static bool adopt(struct daemon *daemon, struct config *fresh)
{
    usec now = monotonic_time();
    if (!router_configure(daemon->router, &fresh->router, now))
        return false;
    hook_reconfigure(daemon, &fresh->hook);
    config_free(daemon->config);
    daemon->config = fresh;
    fib_configure(&daemon->fib, daemon_kernel_config(fresh));
    daemon->interfaces.read_at = now;
    interfaces_run(daemon, now);
    return true;
}

/* Logs each line, and returns them all. */
static json_t *relay_messages(char *text, enum log_level level)
{
    json_t *lines = json_array();
    char *rest = NULL;
    for (char *line = text ? strtok_r(text, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest)) {
        json_t *as_it_is = json_string(line);
        log_line(level, "%s", line);
        json_array_append_new(lines, as_it_is ? as_it_is : safe_string(line, strlen(line)));
    }
    return lines;
}

json_t *daemon_reload(struct daemon *daemon)
{
    char *text = NULL;
    size_t length = 0;
    service_reloading();
    FILE *messages = open_memstream(&text, &length);
    struct config *fresh = messages ? config_load(daemon->config_path, messages) : NULL;
    bool reloaded = fresh && adopt(daemon, fresh);
    if (fresh && !reloaded) {
        fprintf(messages, "%s: out of memory\n", daemon->config_path);
        config_free(fresh);
    }
    if (messages)
        fclose(messages);
    json_t *lines = relay_messages(text, reloaded ? LOG_LEVEL_WARNING : LOG_LEVEL_ERROR);
    free(text);

    daemon->reloads += reloaded;
    daemon->reloads_refused += !reloaded;
    daemon->file_is_refused = !reloaded;
    if (reloaded)
        log_line(LOG_LEVEL_INFO, "reloaded %s", daemon->config_path);
    else
        log_line(LOG_LEVEL_ERROR, "the reload is refused; the running configuration stands");
    if (reloaded && daemon->control.watchers)
        control_publish(daemon,
                        json_pack("{ss so}", "event", "reload", "status", status_json(daemon)));
    service_reloaded(daemon);
    return json_pack("{sb so}", "reloaded", reloaded, "messages", lines);
}

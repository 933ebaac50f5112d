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
    if (!interfaces_configure(&daemon->interfaces, &fresh->router, monotonic_time()))
        return false;
    hook_reconfigure(daemon, &fresh->hook);
    config_free(daemon->config);
    daemon->config = fresh;
    fib_configure(&daemon->fib, daemon_kernel_config(fresh));
    return true;
}

struct config *daemon_load_config(const char *path, json_t *lines)
{
    char *text = NULL;
    size_t length = 0;
    FILE *messages = open_memstream(&text, &length);
    if (!messages)
        return NULL;
    struct config *config = config_load(path, messages);
    fclose(messages);
    char *rest = NULL;
    for (char *line = text ? strtok_r(text, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest)) {
        json_t *as_it_is = json_string(line);
        log_line(config ? LOG_LEVEL_WARNING : LOG_LEVEL_ERROR, "%s", line);
        json_array_append_new(lines, as_it_is ? as_it_is : safe_string(line, strlen(line)));
    }
    free(text);
    return config;
}

json_t *daemon_reload(struct daemon *daemon)
{
    service_reloading(&daemon->service);
    json_t *lines = json_array();
    struct config *fresh = daemon_load_config(daemon->config_path, lines);
    bool reloaded = fresh && adopt(daemon, fresh);
    if (fresh && !reloaded) {
        log_line(LOG_LEVEL_ERROR, "out of memory");
        json_array_append_new(lines, json_string("out of memory"));
        config_free(fresh);
    }
    daemon->reloads += reloaded;
    daemon->reloads_refused += !reloaded;
    if (reloaded)
        log_line(LOG_LEVEL_INFO, "reloaded %s", daemon->config_path);
    else
        log_line(LOG_LEVEL_ERROR, "the reload is refused; the running configuration stands");
    if (reloaded && daemon->control.watchers)
        control_publish(&daemon->control,
                        json_pack("{ss so}", "event", "reload", "status", status_json(daemon)));
    service_reloaded(&daemon->service, !reloaded);
    return json_pack("{sb so}", "reloaded", reloaded, "messages", lines);
}

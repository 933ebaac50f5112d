#include "cli/lab/held_routes.h"

#include "cli/lab/file/compose.h"
#include "cli/lab/running/router.h"
#include "common/config/tree.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#define REAL_FILE "aslad.conf.next"

bool routes_hold(const struct lab *lab, size_t router, const char *text)
{
    struct source *source = source_from_text("aslad.conf", text, strlen(text));
    config_t tree;
    config_init(&tree);
    config_setting_t *root = config_root_setting(&tree);
    need_memory(source && tree_merge(root, source_root(source), NULL) &&
                tree_add(root, "install-routes", CONFIG_TYPE_BOOL, NULL));
    char *held = compose_text(source, root);
    config_destroy(&tree);
    source_free(source);
    bool written = held && router_write_config(lab, router, held) &&
                   lab_write_file(lab_router_path(lab, router, REAL_FILE).text, text);
    free(held);
    return written;
}

bool routes_release(const struct lab *lab)
{
    for (size_t router = 0; router < lab->plan.routers.count; router++) {
        struct lab_path path = lab_router_path(lab, router, REAL_FILE);
        char *text = lab_read_file(path.text);
        bool failed = text && (!router_write_config(lab, router, text) || unlink(path.text) != 0);
        free(text);
        if (failed)
            return lab_system_error("cannot write the settings of %s",
                                    lab->plan.routers.at[router].name);
    }
    /* Only now, as each router that is told takes the processor from this process. */
    for (size_t router = 0; router < lab->plan.routers.count; router++) {
        pid_t pid = lab->plan.routers.at[router].is_frr ? 0 : router_pid(lab, router);
        if (pid)
            kill(pid, SIGHUP);
    }
    return true;
}

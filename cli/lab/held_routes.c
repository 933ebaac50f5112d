#include "cli/lab/held_routes.h"

#include "cli/lab/converge/survey.h"
#include "cli/lab/file/compose.h"
#include "cli/lab/running/router.h"
#include "common/config/tree.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#define REAL_FILE "aslad.conf.next"

enum {
    AT_A_TIME = 8
};

bool routes_hold(const struct lab *lab, size_t router, const char *text)
{
    struct source *source = source_from_text("aslad.conf", text, strlen(text));
    config_t tree;
    config_setting_t *root = compose_copy(&tree, source);
    need_memory(tree_add(root, "install-routes", CONFIG_TYPE_BOOL, NULL));
    char *held = compose_text(source, root);
    config_destroy(&tree);
    source_free(source);
    bool written = router_write_config(lab, router, held) &&
                   lab_write_file(lab_router_path(lab, router, REAL_FILE).text, text);
    free(held);
    return written;
}

static bool release(const struct lab *lab, size_t router)
{
    struct lab_path path = lab_router_path(lab, router, REAL_FILE);
    char *text = lab_read_file(path.text);
    if (!text)
        return true;
    bool written = router_write_config(lab, router, text) && unlink(path.text) == 0;
    free(text);
    pid_t pid = router_pid(lab, router);
    if (written && pid)
        kill(pid, SIGHUP);
    return written ||
           REFUSE_ERRNO("cannot write the settings of %s", lab->plan.routers.at[router].name);
}

/* A router that takes too long is left to the wait for convergence, which says what it lacks. */
static void await_routes(const struct lab *lab, size_t router, usec until)
{
    bool pending = !lab->plan.routers.at[router].is_frr;
    while (pending && monotonic_now() < until && !lab_is_late(lab)) {
        struct survey survey = {0};
        survey_aslad(&survey, lab, router);
        pending = json_is_true(json_object_get(survey.status, "routes-pending"));
        survey_free(&survey);
        if (pending)
            pause_for(5 * MILLISECOND);
    }
}

/* A few at a time: the kernel takes routes under one lock, for which everything else would queue.
 */
bool routes_release(const struct lab *lab)
{
    for (size_t router = 0; router < lab->plan.routers.count && !lab_is_late(lab); router++) {
        if (!release(lab, router))
            return false;
        if (router >= AT_A_TIME)
            await_routes(lab, router - AT_A_TIME, monotonic_now() + SECOND);
    }
    return true;
}

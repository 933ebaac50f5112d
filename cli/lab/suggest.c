/* What a running lab has to offer to someone who has not named one of its routers yet. */
#include "cli/lab/lab.h"
#include "cli/lab/running/session.h"

#include <stdio.h>

/* Says nothing where there is no lab, or there are several. */
static bool open_only_lab(struct lab *lab)
{
    lab_list labs = {0};
    lab_find_all(&labs);
    const char *chosen = getenv(LAB_VARIABLE);
    bool is_clear = labs.count == 1 || (labs.count > 0 && chosen && *chosen);
    VEC_FREE(&labs);
    return is_clear && lab_open(lab, NULL);
}

void lab_suggest_router(void)
{
    struct lab lab;
    if (!open_only_lab(&lab))
        return;
    for (size_t i = 0; i < lab.plan.routers.count; i++) {
        if (!lab.plan.routers.at[i].is_frr) {
            fprintf(stderr, "Lab %s is running: to ask one of its routers, add --router %s\n",
                    lab.name, lab.plan.routers.at[i].name);
            break;
        }
    }
    lab_close(&lab);
}

void lab_list_routers(FILE *out)
{
    struct lab lab;
    if (!open_only_lab(&lab))
        return;
    for (size_t i = 0; i < lab.plan.routers.count; i++)
        if (!lab.plan.routers.at[i].is_frr)
            fprintf(out, "%s\n", lab.plan.routers.at[i].name);
    lab_close(&lab);
}

void lab_list_links(FILE *out)
{
    struct lab lab;
    if (!open_only_lab(&lab))
        return;
    VEC_EACH (const struct plan_link, link, &lab.plan.links)
        fprintf(out, "%s\n", link->name);
    lab_close(&lab);
}

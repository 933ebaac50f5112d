#include "cli/lab/launch.h"

#include "cli/lab/file/labfile.h"
#include "cli/lab/frr/daemons.h"
#include "cli/lab/held_routes.h"
#include "cli/lab/programs.h"
#include "cli/lab/running/forwarding.h"
#include "cli/lab/running/network.h"
#include "cli/lab/running/outside.h"
#include "cli/lab/running/process.h"
#include "cli/lab/running/router.h"
#include "cli/lab/running/supervisor.h"

#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct materials {
    struct labfile file;
    char aslactl[PATH_MAX];
    char aslad[PATH_MAX]; /* empty if no router needs it */
    char folder[PATH_MAX];
    bool holds_routes;
    struct nl_sock *host; /* only if a link ends outside */
};

static void advise_on_routes(const struct labfile *file)
{
    enum {
        MANY_ROUTES = 1000000
    };
    size_t prefixes = 0;
    VEC_EACH (const struct plan_router, router, &file->plan.routers)
        prefixes += router->loopback.count;
    VEC_EACH (const struct plan_link, link, &file->plan.links)
        prefixes += link->ends.at[0].addresses.count;
    size_t routes = prefixes * file->full_tables;
    if (routes > MANY_ROUTES && routes / 2 > file->plan.routers.count * file->full_tables)
        fprintf(
            stderr,
            "note: the kernel may have to take %.1f million routes, which is slow; for fewer, put "
            "install-routes = \"loopbacks\" in defaults\n",
            (double)routes / 1e6);
}

static void advise_on_labels(const struct labfile *file)
{
    if (file->needs_mpls && access("/proc/sys/net/mpls", F_OK) != 0)
        fputs("note: this kernel has no MPLS, so aslad leaves its labels out; as root, run "
              "\"modprobe -a mpls_router mpls_iptunnel\", or put segment-routing = { install = "
              "false; } in defaults to advertise them all the same\n",
              stderr);
}

/* A pipe cannot be read a second time. */
static void suggest_twin(const char *path)
{
    const char *suffix = strrchr(path, '.');
    struct stat status;
    if ((!suffix || strcmp(suffix, ".lab") != 0) && stat(path, &status) == 0 &&
        S_ISREG(status.st_mode) && !labfile_is_one(path))
        fputs("note: a capture or a printout becomes a lab file by: aslactl --file FILE export "
              "--format lab > twin.lab\n",
              stderr);
}

static bool has_frr(const char *folder)
{
    char isisd[PATH_MAX];
    snprintf(isisd, sizeof isisd, "%s/isisd", folder);
    return lab_is_program(isisd) ||
           REFUSE("this lab has FRR routers, but %s is missing: install the frr package, or "
                  "name the folder of its programs by frr-folder or " FRR_VARIABLE,
                  isisd);
}

static bool gather(struct materials *materials, const char *path)
{
    if (!labfile_read(&materials->file, path)) {
        suggest_twin(path);
        return false;
    }
    advise_on_routes(&materials->file);
    advise_on_labels(&materials->file);
    if (plan_has_outside(&materials->file.plan)) {
        materials->host = netlink_open_here();
        if (!materials->host || !outside_prepare(&materials->file.plan, materials->host))
            return false;
    }
    if (!realpath("/proc/self/exe", materials->aslactl))
        return REFUSE_ERRNO("cannot find this program");
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    if (!realpath(dirname(copy), materials->folder))
        snprintf(materials->folder, sizeof materials->folder, "/");
    bool needs_aslad = false;
    VEC_EACH (const struct router_files, files, &materials->file.files) {
        needs_aslad |= !files->frr_folder;
        if (files->frr_folder && !has_frr(files->frr_folder))
            return false;
    }
    return !needs_aslad || router_find_aslad(materials->aslactl, materials->aslad);
}

static bool write_router(const struct lab *lab, size_t router, const struct materials *materials)
{
    const struct router_files *files = &materials->file.files.at[router];
    bool holds = materials->holds_routes && !lab->plan.routers.at[router].is_frr;
    return mkdir(lab_router_path(lab, router, "").text, 0700) == 0 &&
           (holds ? routes_hold : router_write_config)(lab, router, files->aslad_conf) &&
           (!files->frr_folder ||
            symlink(files->frr_folder, lab_router_path(lab, router, FRR_PROGRAMS_LINK).text) ==
                0) &&
           (!files->frr_lines ||
            lab_write_file(lab_router_path(lab, router, FRR_LINES_FILE).text, files->frr_lines));
}

static int build_inside(const struct lab *lab, void *argument)
{
    const struct materials *materials = argument;
    bool written =
        symlink(materials->aslactl, LAB_FOLDER "/bin/aslactl") == 0 &&
        symlink(materials->folder, LAB_FOLDER "/folder") == 0 &&
        (!materials->aslad[0] || symlink(materials->aslad, LAB_FOLDER "/bin/aslad") == 0);
    for (size_t router = 0; written && router < lab->plan.routers.count; router++)
        written = write_router(lab, router, materials);
    if (!written)
        complain_of_errno("cannot write the lab's files");
    bool built = written && network_build(lab, materials->host);
    for (size_t router = 0; built && router < lab->plan.routers.count; router++)
        if (materials->file.files.at[router].has_segments)
            built = forwarding_prepare(lab, router);
    return built ? OUTCOME_DONE : OUTCOME_ERROR;
}

bool lab_launch(struct lab *lab, const char *file, const char *name, bool will_wait)
{
    if (name && !lab_name_is_valid(name))
        return REFUSE("a lab's name has " LAB_NAME_RULE);
    if (name)
        snprintf(lab->name, sizeof lab->name, "%s", name);
    else
        lab_name_from_file(lab->name, file);
    struct materials materials = {0};
    bool exists = gather(&materials, file) && supervisor_start(lab, !name);
    lab->plan = materials.file.plan;
    materials.file.plan = (struct plan){0};
    materials.holds_routes = will_wait && lab_starts_in_steps(lab);
    for (size_t link = 0; exists && link < lab->plan.links.count; link++)
        network_choose_delay(lab, &lab->plan.links.at[link]);
    /* Other commands take a lab without a plan as one that is still starting. */
    bool runs = exists && process_step_inside(lab, build_inside, &materials) &&
                (!materials.host || outside_start_keeper(lab, materials.host)) &&
                routers_start(lab, 0, lab->plan.routers.count) &&
                plan_save(&lab->plan, lab_path(lab, LAB_FOLDER "/plan").text);
    labfile_free(&materials.file);
    nl_socket_free(materials.host);
    if (exists && !runs && lab_is_late(lab))
        complain("lab %s has not converged: the time ran out before all its routers had started",
                 lab->name);
    if (exists && !runs)
        supervisor_stop(lab);
    if (!runs)
        lab_close(lab);
    return runs;
}

/* What a lab file comes to. */
#ifndef CLI_LAB_FILE_CONTENTS_H
#define CLI_LAB_FILE_CONTENTS_H

#include "cli/lab/base/plan.h"

struct router_files {
    char *aslad_conf; /* an FRR router has one too: its own configuration is made from it */
    char *frr_lines;  /* what the lab file passes to FRR as it is */
    char *frr_folder; /* of its programs, from the root */
    bool has_segments;
};

struct labfile {
    struct plan plan;
    VEC(struct router_files) files; /* by router */
    size_t full_tables;             /* how many routers install every route */
    bool needs_mpls; /* some router advertises its labels only if the kernel has it */
};

#endif

/*
 * Prints SR Policy's shortest-path tree, by delay, with a penalty on links in admin group 0.
 *
 *   cc tree.c $(pkg-config --cflags --libs libasla) -o tree
 *   aslactl export --format pcap | ./tree ROOT
 */
#include <asla.h>
#include <inttypes.h>
#include <stdio.h>

static bool weigh(const struct asla_link *link, uint32_t *weight, void *penalty)
{
    double delay;
    if (!asla_link_value(link, "delay", 0, &delay))
        return false;
    *weight = (uint32_t)delay + (asla_link_in_admin_group(link, 0) ? *(uint32_t *)penalty : 0);
    return true;
}

/* Reads the kind of pcap file that aslactl writes; for any other, use libpcap. */
static void load(struct asla_db *db, FILE *file)
{
    static uint8_t frame[1 << 17];
    uint32_t header[6];
    if (fread(header, sizeof header, 1, file) != 1)
        return;
    while (fread(header, sizeof *header, 4, file) == 4 && header[2] <= sizeof frame)
        asla_db_add_frame(db, frame, fread(frame, 1, header[2], file));
}

int main(int argc, char **argv)
{
    uint32_t penalty = 100000;
    asla_node root = 0;
    struct asla_db *db = asla_db_new();
    struct asla_spf *spf = db ? asla_spf_new(db) : NULL;
    if (!spf)
        return 1;
    load(db, stdin);
    asla_spf_set(spf, "app", "sr-policy");
    asla_spf_set_hook(spf, weigh, &penalty);
    enum asla_status status = asla_db_find(db, argc > 1 ? argv[1] : "", &root);
    if (status || (status = asla_spf_run(spf, root)))
        fprintf(stderr, "tree: %s\n", asla_status_text(status));
    for (size_t i = 0; i < asla_spf_count(spf); i++) {
        char name[64], parent[64];
        printf("%s: %" PRIu64 " by %s\n",
               asla_db_name(db, asla_spf_node(spf, i), name, sizeof name), asla_spf_cost(spf, i),
               asla_db_name(db, asla_spf_parent(spf, i), parent, sizeof parent));
    }
    asla_spf_free(spf);
    asla_db_free(db);
    return status != ASLA_OK;
}

#include "cli/show/segment_rows.h"

#include "cli/base/complain.h"
#include "cli/show/decode/segments.h"

static json_t *new_entry(json_t *row, const char *key)
{
    json_t *entry = json_object();
    if (!json_object_get(row, key))
        put(row, key, json_array());
    json_array_append_new(json_object_get(row, key), entry);
    return entry;
}

void put_link_segments(json_t *row, const struct link *link, const struct node_reading *router)
{
    struct link_sids sids = {0};
    need_memory(link_read_sids(router, link, &sids));
    VEC_EACH (const struct adjacency_sid, sid, &sids.labels)
        put_adjacency_sid(new_entry(row, "adjacency-sids"), sid);
    VEC_EACH (const struct srv6_sid, sid, &sids.end_x)
        put_end_x_sid(new_entry(row, "srv6-sids"), sid);
    link_sids_free(&sids);
}

void put_label_blocks(json_t *row, const struct node_reading *router)
{
    VEC_EACH (const struct label_range, range, &router->srgb.ranges)
        put_label_range(new_entry(row, "srgb"), range);
    VEC_EACH (const struct label_range, range, &router->srlb.ranges)
        put_label_range(new_entry(row, "srlb"), range);
}

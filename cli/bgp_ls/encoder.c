#include "cli/bgp_ls/encoder.h"

#include "cli/base/complain.h"
#include "cli/bgp_ls/opaque.h"

struct reader ls_object_nlri(const struct ls_encoder *encoder, const struct ls_object *object)
{
    return reader_of(encoder->octets.at + object->offset, object->nlri_length);
}

struct reader ls_object_attribute(const struct ls_encoder *encoder, const struct ls_object *object)
{
    return reader_of(encoder->octets.at + object->offset + object->nlri_length,
                     object->attribute_length);
}

/* An NLRI begins with its type and length, so none is the start of another. */
int ls_compare_nlris(struct reader a, struct reader b)
{
    return memcmp(a.at, b.at, MIN_OF(a.left, b.left));
}

static int compare_objects(const void *left, const void *right, void *encoder)
{
    const struct ls_object *a = left;
    const struct ls_object *b = right;
    int order = ls_compare_nlris(ls_object_nlri(encoder, a), ls_object_nlri(encoder, b));
    if (order == 0 && a->subject.link && b->subject.link)
        order = ORDER_OF(a->subject.link->metric, b->subject.link->metric);
    return order ? order : ORDER_OF(a->offset, b->offset);
}

/* The first stands. Of links without identifiers, that is the one with the least metric. */
static void drop_duplicates(struct ls_encoder *encoder)
{
    struct ls_object *objects = encoder->objects.at;
    size_t kept = 0;
    for (size_t i = 0; i < encoder->objects.count; i++) {
        if (!kept || !readers_equal(ls_object_nlri(encoder, &objects[kept - 1]),
                                    ls_object_nlri(encoder, &objects[i])))
            objects[kept++] = objects[i];
        else if (objects[i].subject.link)
            object_omit(encoder, objects[i].subject,
                        "has no identifier that tells it from a parallel link, and is not sent");
    }
    encoder->objects.count = kept;
}

void ls_encode(struct ls_encoder *encoder, const struct lsdb *db, uint32_t node)
{
    encoder->objects.count = encoder->omissions.count = encoder->octets.count = 0;
    encoder->db = db;
    if (node == NO_INDEX || !node_is_alive(&db->nodes.at[node]))
        return;
    encoder->node = &db->nodes.at[node];
    need_memory(view_build(&encoder->view, db, node) &&
                view_add_prefixes(&encoder->view, encoder->node) &&
                node_read(&encoder->reading, db, node));
    encode_node(encoder);
    encode_links(encoder);
    encode_prefixes(encoder);
    opaque_report(encoder);
    if (encoder->objects.count)
        qsort_r(encoder->objects.at, encoder->objects.count, sizeof *encoder->objects.at,
                compare_objects, encoder);
    drop_duplicates(encoder);
}

void ls_encoder_free(struct ls_encoder *encoder)
{
    VEC_FREE(&encoder->objects);
    VEC_FREE(&encoder->omissions);
    VEC_FREE(&encoder->octets);
    VEC_FREE(&encoder->buffer);
    view_free(&encoder->view);
    node_reading_free(&encoder->reading);
    node_reading_free(&encoder->neighbor);
    link_sids_free(&encoder->sids);
    prefix_values_free(&encoder->values);
    asla_workspace_free(&encoder->asla);
}

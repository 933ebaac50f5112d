#include "lib/path/attached.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

typedef VEC(struct area) area_vec;

static int compare_areas(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(struct area));
}

/*
 * Whether the node's areas could change the answer. Nothing lies behind an overloaded router, so
 * it attaches nobody and joins no areas: that keeps a listener out of the matter.
 */
static bool has_a_say(const struct topology *topology, const struct tree *tree, size_t node)
{
    const struct vertex *vertices = topology->vertices[tree->level - 1].at;
    return vertices[node].areas != vertices[tree->root].areas && !vertices[node].pseudonode &&
           !vertices[node].overloaded[tree->plane] && tree_reaches(tree, node);
}

static struct reader first_fragment(const struct topology *topology, const struct tree *tree,
                                    size_t node)
{
    return lsp_tlvs(topology->database->levels[tree->level - 1].nodes.at[node].fragments);
}

static bool add_areas(area_vec *areas, struct reader tlvs)
{
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        for (struct area area; tlv.type == TLV_AREAS && area_read(&tlv.value, &area);)
            if (!VEC_ADD(areas, area))
                return false;
    return true;
}

static bool lists_any_of(struct reader tlvs, const area_vec *sorted)
{
    for (struct tlv tlv; sorted->count && read_tlv(&tlvs, &tlv);)
        for (struct area area; tlv.type == TLV_AREAS && area_read(&tlv.value, &area);)
            if (bsearch(&area, sorted->at, sorted->count, sizeof area, compare_areas))
                return true;
    return false;
}

/* ISO 10589 7.2.11: an area has every address that any of its routers has. */
bool find_attached(const struct topology *topology, const struct tree *level_1,
                   const struct tree *level_2, bool *attached)
{
    area_vec ours = {0};
    *attached = false;
    if (!level_2->families || level_1->root == NO_INDEX)
        return true;
    bool done = add_areas(&ours, first_fragment(topology, level_2, level_2->root));
    for (size_t node = 0; done && node < level_1->spf.nodes.count; node++)
        if (has_a_say(topology, level_1, node))
            done = add_areas(&ours, first_fragment(topology, level_1, node));
    VEC_SORT(&ours, compare_areas);
    for (size_t node = 0; done && !*attached && node < level_2->spf.nodes.count; node++)
        *attached = has_a_say(topology, level_2, node) &&
                    !lists_any_of(first_fragment(topology, level_2, node), &ours);
    VEC_FREE(&ours);
    return done;
}

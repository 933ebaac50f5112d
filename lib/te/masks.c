#include "lib/te/masks.h"

#include "lib/te/advert.h"
#include "lib/wire/codes.h"

static void tally(struct mask_tally *tally, const struct app_mask *mask, enum rules rules)
{
    if (mask_is_too_long(mask, rules))
        return;
    tally->zero_length[mask->legacy_flag] |= app_mask_is_zero_length(mask);
    tally->named[mask->legacy_flag] = app_set_union(tally->named[mask->legacy_flag], mask->apps);
}

struct link_masks link_masks(const struct node_view *view, const struct link *link,
                             const u32_vec *srlgs, enum rules rules)
{
    struct link_masks masks = {0};
    for (struct advert_walk walk = link_adverts(link); advert_next(&walk);)
        if (walk.kind == ADVERT_ASLA)
            tally(&masks.aslas, &walk.mask, rules);
    VEC_EACH (const uint32_t, index, srlgs) {
        const struct srlg_tlv *srlg = &view->srlgs.at[*index].tlv;
        if (srlg->type == TLV_APP_SRLG && srlg_flaw_under(srlg, rules) == SRLG_VALID)
            tally(&masks.srlgs, &srlg->mask, rules);
    }
    return masks;
}

struct app_set masks_named(const struct link_masks *masks)
{
    return app_set_union(app_set_union(masks->aslas.named[0], masks->aslas.named[1]),
                         app_set_union(masks->srlgs.named[0], masks->srlgs.named[1]));
}

bool masks_have_zero_length(const struct link_masks *masks)
{
    return masks->aslas.zero_length[0] || masks->aslas.zero_length[1] ||
           masks->srlgs.zero_length[0] || masks->srlgs.zero_length[1];
}

struct app_set masks_readers(const struct link_masks *masks)
{
    struct app_set apps = masks_named(masks);
    apps.standard = (1U << APP_USER_0) - 1;
    if (masks_have_zero_length(masks))
        apps.user |= apps.user + 1; /* the lowest bit that is clear */
    return apps;
}

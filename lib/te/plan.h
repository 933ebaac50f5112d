/* Who sends what on one link: the `te` settings and the stages, resolved. */
#ifndef LIB_TE_PLAN_H
#define LIB_TE_PLAN_H

#include "lib/te/link_settings.h"
#include "lib/te/stage.h"

/* Stands for the zero-length masks where an application is expected. */
#define APP_ANY APP_COUNT

enum {
    /* One attribute's sub-TLVs: at most both forms of the admin groups. */
    ENCODED_ATTRIBUTE_SIZE = 6 + TLV_HEADER_LENGTH + (CONFIGURED_ADMIN_GROUP_MAX + 1) / 8
};

struct link_plan {
    const struct link_te *te;
    struct app_set sends_legacy;
    struct app_set sends_asla;
    struct app_set sends_flag;
    bool any_sends_asla;
    bool any_sends_flag;
};

struct link_plan plan_link(const struct link_te *te, const struct migration *router,
                           const struct migration *link);

static inline bool plan_has_legacy(const struct link_plan *plan)
{
    return !app_set_empty(plan->sends_legacy) || plan->any_sends_flag;
}

/* Whose values go out in legacy form. settings_check sees to it that the others agree. */
enum app plan_legacy_sender(const struct link_plan *plan);

struct encoded_attribute {
    uint8_t length; /* 0: the application has no such value */
    uint8_t octets[ENCODED_ATTRIBUTE_SIZE];
};

/* `index` counts through the generic metrics; of any other attribute there is one value. */
struct encoded_attribute plan_attribute(const struct link_plan *plan, enum app app,
                                        enum attribute attribute, size_t index, bool legacy_form);
bool plan_values_agree(const struct link_plan *plan, enum app a, enum app b,
                       enum attribute attribute, bool legacy_form);
bool encoded_attributes_equal(const struct encoded_attribute *a, const struct encoded_attribute *b);
const u32_vec *plan_srlgs(const struct link_plan *plan, enum app app);

#endif

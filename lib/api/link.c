#include "lib/api/types.h"

asla_node asla_link_from(const struct asla_link *link)
{
    return link->from;
}

asla_node asla_link_to(const struct asla_link *link)
{
    return link->link->to;
}

uint32_t asla_link_igp_metric(const struct asla_link *link)
{
    return link->link->metric;
}

bool asla_link_value(const struct asla_link *link, const char *name, size_t index, double *value)
{
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (strcmp(name, attribute_table[attribute].name) == 0)
            return (index < attribute_table[attribute].numbers ||
                    attribute == ATTR_GENERIC_METRIC) &&
                   link_values_number(link->values, attribute, index, value);
    return false;
}

bool asla_link_in_admin_group(const struct asla_link *link, uint32_t group)
{
    struct admin_groups groups;
    link_values_groups(link->values, &groups);
    return group <= ADMIN_GROUP_MAX && admin_groups_has(&groups, group);
}

size_t asla_link_srlgs(const struct asla_link *link, const uint32_t **srlgs)
{
    *srlgs = link->values->srlgs.at;
    return link->values->srlgs.count;
}

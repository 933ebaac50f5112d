#include "common/control/first_hops.h"

static json_t *ids_to_json(const struct link_ids *ids)
{
    json_t *octets = json_array();
    for (size_t i = 0; i < sizeof *ids; i++)
        json_array_append_new(octets, json_integer(((const uint8_t *)ids)[i]));
    return octets;
}

json_t *first_hop_to_json(const struct first_hop *hop, const char *interface)
{
    return json_pack("{ss sI sI sI si si si so ss ss}", "interface", interface, "neighbor",
                     (json_int_t)hop->neighbor, "lan", (json_int_t)hop->lan, "metric",
                     (json_int_t)hop->metric, "level", hop->level, "planes", hop->planes,
                     "families", hop->families, "ids", ids_to_json(&hop->ids), "ipv4",
                     hop->gateway[FAMILY_IPV4].length ? address_text(&hop->gateway[0]).text : "",
                     "ipv6",
                     hop->gateway[FAMILY_IPV6].length ? address_text(&hop->gateway[1]).text : "");
}

bool first_hop_from_json(json_t *json, struct first_hop *hop)
{
    json_int_t neighbor, lan, metric;
    int level, planes, families;
    json_t *ids;
    const char *gateways[FAMILY_COUNT];
    if (json_unpack(json, "{sI sI sI si si si so ss ss}", "neighbor", &neighbor, "lan", &lan,
                    "metric", &metric, "level", &level, "planes", &planes, "families", &families,
                    "ids", &ids, "ipv4", &gateways[FAMILY_IPV4], "ipv6", &gateways[FAMILY_IPV6]) ||
        (level != LEVEL_1 && level != LEVEL_2))
        return false;
    *hop = (struct first_hop){.neighbor = (node_id)neighbor,
                              .lan = (node_id)lan,
                              .metric = (uint32_t)metric,
                              .level = (uint8_t)level,
                              .planes = (uint8_t)planes,
                              .families = (uint8_t)families};
    for (size_t i = 0; i < sizeof hop->ids; i++)
        ((uint8_t *)&hop->ids)[i] = (uint8_t)json_integer_value(json_array_get(ids, i));
    for (size_t family = 0; family < FAMILY_COUNT; family++)
        if (gateways[family][0] && !prefix_parse(gateways[family], &hop->gateway[family]))
            return false;
    return true;
}

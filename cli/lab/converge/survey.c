#include "cli/lab/converge/survey.h"

#include <string.h>

uint64_t survey_mix(uint64_t value)
{
    value = (value ^ value >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    return value ^ value >> 29;
}

void survey_add_lsp(struct survey *survey, enum levels level, uint16_t node_and_fragment,
                    uint32_t sequence, uint16_t checksum)
{
    size_t at = level == LEVEL_2;
    survey->lsps[at]++;
    survey->digests[at] += survey_mix(
        survey_mix((uint64_t)node_and_fragment << 48 | (uint64_t)sequence << 16 | checksum));
}

void survey_free(struct survey *survey)
{
    json_decref(survey->status);
    survey->status = NULL;
}

const json_t *survey_interface(const struct survey *survey, const char *interface)
{
    const json_t *interfaces = json_object_get(survey->status, "interfaces");
    for (size_t i = 0; i < json_array_size(interfaces); i++)
        if (strcmp(text_at(json_array_get(interfaces, i), "name"), interface) == 0)
            return json_array_get(interfaces, i);
    return NULL;
}

const json_t *survey_neighbor(const struct survey *survey, const char *interface, uint64_t mac,
                              enum levels level)
{
    const json_t *neighbors = json_object_get(survey->status, "neighbors");
    struct id_text wanted = mac_text(mac);
    for (size_t i = 0; i < json_array_size(neighbors); i++) {
        const json_t *neighbor = json_array_get(neighbors, i);
        /* FRR shows no address for the neighbour on a point-to-point link. */
        const char *address = text_at(neighbor, "mac");
        if ((!*address || strcmp(address, wanted.text) == 0) &&
            json_integer_value(json_object_get(neighbor, "level")) == level &&
            strcmp(text_at(neighbor, "interface"), interface) == 0 &&
            strcmp(text_at(neighbor, "state"), "up") == 0)
            return neighbor;
    }
    return NULL;
}

bool survey_lacks_bfd(const struct survey *survey, const json_t *neighbor)
{
    const json_t *sessions = json_object_get(survey->status, "bfd");
    for (size_t i = 0; i < json_array_size(sessions); i++) {
        const json_t *session = json_array_get(sessions, i);
        if (strcmp(text_at(session, "state"), "up") == 0 &&
            strcmp(text_at(session, "interface"), text_at(neighbor, "interface")) == 0 &&
            strcmp(text_at(session, "system-id"), text_at(neighbor, "system-id")) == 0)
            return false;
    }
    return sessions != NULL;
}

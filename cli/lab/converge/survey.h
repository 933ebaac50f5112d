/* What a router says of itself at one moment, in the same terms for aslad and for FRR. */
#ifndef CLI_LAB_CONVERGE_SURVEY_H
#define CLI_LAB_CONVERGE_SURVEY_H

#include "cli/base/json.h"
#include "cli/lab/running/router.h"

struct survey {
    enum router_state state;
    json_t *status; /* aslad's status record, or the part of it that FRR can supply; may be NULL */
    char busy[ROUTER_ERROR_SIZE]; /* why it gave no status or is not settled; empty if it is */
    uint64_t lsps[LEVEL_COUNT];
    uint64_t digests[LEVEL_COUNT]; /* comparable between the routers of one lab */
};

struct expectations;

/* Each adds to a zeroed survey. */
void survey_aslad(struct survey *survey, const struct lab *lab, size_t router);
void survey_frr(struct survey *survey, const struct lab *lab, size_t router,
                const struct expectations *expected);
void survey_free(struct survey *survey);

/* The interface's entry in the status, or NULL. */
const json_t *survey_interface(const struct survey *survey, const char *interface);
/* Its adjacency on the interface to the router with that MAC address, if it is up; or NULL. */
const json_t *survey_neighbor(const struct survey *survey, const char *interface, uint64_t mac,
                              enum levels level);

/* FRR is not asked for its sessions. */
bool survey_lacks_bfd(const struct survey *survey, const json_t *neighbor);

/* The digest leaves the system ID to the checksum, as FRR shows hostnames. */
void survey_add_lsp(struct survey *survey, enum levels level, uint16_t node_and_fragment,
                    uint32_t sequence, uint16_t checksum);
uint64_t survey_mix(uint64_t value);

#endif

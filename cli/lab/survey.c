#include "cli/lab/survey.h"

#include "common/control/client.h"
#include "lib/wire/pdu.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 3
};

const char *survey_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static uint64_t mixed(uint64_t value)
{
    value = (value ^ value >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    return value ^ value >> 29;
}

void survey_add_lsp(struct survey *survey, enum levels level, uint16_t node_and_fragment,
                    uint32_t sequence, uint16_t checksum)
{
    size_t at = level == LEVEL_2;
    survey->lsps[at]++;
    survey->digests[at] +=
        mixed(mixed((uint64_t)node_and_fragment << 48 | (uint64_t)sequence << 16 | checksum));
}

static void take_digests(struct survey *survey)
{
    const json_t *databases = json_object_get(survey->status, "databases");
    for (size_t i = 0; i < json_array_size(databases); i++) {
        const json_t *database = json_array_get(databases, i);
        size_t at = json_integer_value(json_object_get(database, "level")) == LEVEL_2;
        survey->lsps[at] = (uint64_t)json_integer_value(json_object_get(database, "lsps"));
        for (const char *digit = survey_text(database, "digest"); *digit; digit++)
            survey->digests[at] = mixed(survey->digests[at] + (uint8_t)*digit);
    }
}

/* FRR has no digest like aslad's, so beside it one is worked out from the LSPs. */
static bool take_lsps(struct survey *survey, struct control_client *client)
{
    while (control_read(client)) {
        struct pdu pdu;
        if (client->type == RECORD_END)
            return true;
        if (client->type != RECORD_LSP ||
            pdu_parse(reader_of(client->record.at, client->record.count), &pdu) != DROP_NONE)
            continue;
        struct lsp_summary lsp = lsp_summary_of_pdu(&pdu);
        if (lsp.lifetime)
            survey_add_lsp(survey, pdu.level, (uint16_t)lsp.id, lsp.sequence, lsp.checksum);
    }
    return false;
}

static void interrupt(int number)
{
    (void)number;
}

static void survey_aslad(struct survey *survey, const struct lab *lab, size_t router)
{
    bool beside_frr = plan_has_frr(&lab->plan);
    struct control_client client;
    /* The client's own patience is long, and one frozen router must not use up the time-out. */
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = interrupt}, NULL);
    alarm(PATIENCE_SECONDS);
    if (control_open(&client, lab_router_path(lab, router, "aslad.sock").text,
                     beside_frr ? "snapshot" : "status") &&
        control_read(&client))
        survey->status = control_json(&client);
    if (survey->status && beside_frr && !take_lsps(survey, &client))
        survey_free(survey);
    if (!beside_frr)
        take_digests(survey);
    bool timed_out = alarm(0) == 0;
    if (!survey->status)
        snprintf(survey->busy, sizeof survey->busy, "%s",
                 timed_out ? "does not answer" : client.error);
    else if (json_is_true(json_object_get(survey->status, "routes-pending")))
        snprintf(survey->busy, sizeof survey->busy, "has routes that are not yet in the kernel");
    else if (!json_is_true(json_object_get(survey->status, "settled")))
        snprintf(survey->busy, sizeof survey->busy, "is still flooding or computing");
    control_close(&client);
}

void survey_take(struct survey *survey, const struct lab *lab, size_t router,
                 const struct expectations *expected)
{
    *survey = (struct survey){.state = router_state(lab, router)};
    if (survey->state != ROUTER_RUNNING)
        return;
    if (lab->plan.routers.at[router].is_frr)
        survey_frr(survey, lab, router, expected);
    else
        survey_aslad(survey, lab, router);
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
        if (strcmp(survey_text(json_array_get(interfaces, i), "name"), interface) == 0)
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
        const char *address = survey_text(neighbor, "mac");
        if ((!*address || strcmp(address, wanted.text) == 0) &&
            json_integer_value(json_object_get(neighbor, "level")) == level &&
            strcmp(survey_text(neighbor, "interface"), interface) == 0 &&
            strcmp(survey_text(neighbor, "state"), "up") == 0)
            return neighbor;
    }
    return NULL;
}

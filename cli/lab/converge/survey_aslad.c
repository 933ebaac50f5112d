#include "cli/lab/converge/survey.h"

#include "common/control/client.h"
#include "lib/wire/pdu.h"

#include <signal.h>
#include <string.h>
#include <sys/time.h>

#define PATIENCE (3 * SECOND)
#define NUDGE (10 * MILLISECOND)

static void take_digests(struct survey *survey)
{
    const json_t *databases = json_object_get(survey->status, "databases");
    for (size_t i = 0; i < json_array_size(databases); i++) {
        const json_t *database = json_array_get(databases, i);
        size_t at = json_integer_value(json_object_get(database, "level")) == LEVEL_2;
        survey->lsps[at] = (uint64_t)json_integer_value(json_object_get(database, "lsps"));
        for (const char *digit = text_at(database, "digest"); *digit; digit++)
            survey->digests[at] = survey_mix(survey->digests[at] + (uint8_t)*digit);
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

/* Interrupts every call that blocks after `end`, until that is given as 0. */
static void interrupt_from(usec end)
{
    usec now = monotonic_now(), left = !end ? 0 : end > now ? end - now : 1;
    struct itimerval timer = {{0, NUDGE}, {(time_t)(left / SECOND), (suseconds_t)(left % SECOND)}};
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = interrupt}, NULL);
    setitimer(ITIMER_REAL, &timer, NULL);
}

void survey_aslad(struct survey *survey, const struct lab *lab, size_t router)
{
    bool beside_frr = plan_has_frr(&lab->plan);
    struct control_client client;
    /* The client's own patience is long, and one frozen router must not use up the time-out. */
    usec end = MIN_OF(monotonic_now() + PATIENCE, lab->deadline ? lab->deadline : NEVER);
    interrupt_from(end);
    if (control_open(&client, lab_router_path(lab, router, "aslad.sock").text,
                     beside_frr ? "snapshot" : "status") &&
        control_read(&client))
        survey->status = control_json(&client);
    if (survey->status && beside_frr && !take_lsps(survey, &client))
        survey_free(survey);
    if (!beside_frr)
        take_digests(survey);
    interrupt_from(0);
    bool timed_out = monotonic_now() >= end;
    if (!survey->status)
        snprintf(survey->busy, sizeof survey->busy, "%s",
                 timed_out ? "does not answer" : client.error);
    else if (json_is_true(json_object_get(survey->status, "routes-pending")))
        snprintf(survey->busy, sizeof survey->busy, "has routes that are not yet in the kernel");
    else if (!json_is_true(json_object_get(survey->status, "settled")))
        snprintf(survey->busy, sizeof survey->busy, "is still flooding or computing");
    control_close(&client);
}

#include "cli/input/printout/dialects/foreign.h"

#include "lib/base/vec.h"

#define H3C "a printout of H3C Comware"
#define SR_LINUX "the database of Nokia SR Linux"
#define FRR_JSON "FRR's JSON", "show isis database detail"
#define YANG "YANG data of the IETF's model"

enum {
    FORMS_LIKE_VRP = 2
};

/* The first that fits. No mark has quotes, which a log may have escaped, or two spaces. */
static const struct foreign_form forms[] = {
    {{"Database information for IS-IS(", ""}, H3C, NULL},
    {{"Area address ", "Source "}, H3C, NULL},
    {{"<isis-database", ""}, "Junos's XML", "show isis database extensive"},
    {{"isis-database-entry", ""}, "Junos's JSON", "show isis database extensive"},
    {{"isisInstances", ""}, "Arista EOS's JSON", "show isis database traffic-engineering"},
    {{"ROW_process_tag", ""}, "Cisco NX-OS's JSON or XML", "show isis database detail"},
    {{"Level Number", "Lsp Id"}, SR_LINUX, NULL},
    {{"network-instance", "protocols isis database"}, SR_LINUX, NULL},
    {{"srl_nokia-isis", ""}, SR_LINUX, NULL},
    {{"level-database", "lsp-id"}, SR_LINUX, NULL},
    {{"att-p-ol", ""}, FRR_JSON},
    {{"attPOl", ""}, FRR_JSON},
    {{"pduLen", "seqNumber"}, FRR_JSON},
    {{"ietf-isis", ""}, YANG, NULL},
    {{"link-state-database", "lsp-id"}, "YANG data of OpenConfig's model", NULL},
    {{"remaining-lifetime", "lsp-id"}, YANG, NULL},
};

static bool holds(struct slice text, const char *mark)
{
    return memmem(text.text, text.length, mark, strlen(mark)) != NULL;
}

static const struct foreign_form *first_of(size_t count, struct slice text)
{
    for (const struct foreign_form *form = forms; form < forms + count; form++)
        if (holds(text, form->marks[0]) && holds(text, form->marks[1]))
            return form;
    return NULL;
}

const struct foreign_form *foreign_form_of(struct slice text)
{
    return first_of(COUNT_OF(forms), text);
}

const struct foreign_form *foreign_form_like_vrp(struct slice text)
{
    return holds(text, "SOURCE ") ? NULL : first_of(FORMS_LIKE_VRP, text);
}

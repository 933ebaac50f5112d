/* Any text as a printout. Whatever is made of it must be LSPs that are well formed. */
#include "cli/input/printout/printout.h"
#include "lib/te/check.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void forbid_malformed(void *context, const struct finding *finding)
{
    (void)context;
    if (strcmp(finding->rule, "malformed") == 0)
        abort();
}

static void check_database(const struct database *database)
{
    const struct finding_sink findings = {forbid_malformed, NULL};
    for (const struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++)
        for (uint32_t node = 0; node < db->nodes.count; node++)
            check_node(db, node, RULES_RFC9479, &findings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static FILE *nowhere;
    FILE *real_stderr = stderr;
    if (!nowhere)
        nowhere = fopen("/dev/null", "we");
    u8_vec text = {0};
    struct sink sink;
    if (!u8_vec_append(&text, data, size))
        abort();
    stderr = nowhere;
    struct data_source source = {0};
    sink_init(&sink, &source, NULL);
    sink_begin_file(&sink, "fuzz");
    printout_read(&sink, &text);
    stderr = real_stderr;
    VEC_EACH (const struct instance, instance, &sink.found)
        check_database(&instance->database);
    sink_free(&sink);
    data_source_free(&source);
    VEC_FREE(&text);
    return 0;
}

/*
 * Any text as a configuration, with includes and key files switched off. Beyond not crashing:
 * libconfig takes whatever the pre-scan writes, a refusal has a message, and a good file is still
 * good after it has been written out, and the same after it has been printed as understood.
 */
#include "common/config/print.h"
#include "common/config/source.h"
#include "common/config/tree.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void require_round_trip(const struct config *config)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    json_t *before = config_json(config);
    require(stream && before);
    config_print(before, stream);
    fclose(stream);
    struct source *source = source_from_text("printed.conf", text, length);
    require(source != NULL);
    struct config *again = config_from_tree(source, source_root(source));
    json_t *after = again ? config_json(again) : NULL;
    require(json_equal(before, after));
    json_decref(before);
    json_decref(after);
    config_free(again);
    source_free(source);
    free(text);
}

/* Returns whether the text is a good configuration. If so, and `copy` is given, writes it there. */
static bool load(const void *text, size_t length, FILE *copy)
{
    struct source *source = source_from_text("fuzz.conf", text, length);
    require(source != NULL);
    struct config *config = config_from_tree(source, source_root(source));
    char *messages = NULL;
    size_t message_length = 0;
    FILE *stream = open_memstream(&messages, &message_length);
    require(stream != NULL);
    bool good = source_report(source, stream);
    fclose(stream);
    require(good == (config != NULL) && (good || message_length > 0));
    if (good && copy) {
        require(tree_write(source_root(source), copy));
        require_round_trip(config);
    }
    free(messages);
    config_free(config);
    source_free(source);
    return good;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *copy = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&copy, &length);
    require(stream != NULL);
    bool good = load(data, size, stream);
    fclose(stream);
    if (good && length <= SOURCE_MAX_SIZE)
        require(load(copy, length, NULL));
    free(copy);
    return 0;
}

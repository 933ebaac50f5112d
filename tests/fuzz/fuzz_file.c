/* Any octets as a file: gzip, pcap, pcapng or MRT, with IP fragments and instances in it. */
#include "cli/input/files.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_twice(struct sink *sink, const uint8_t *data, size_t size)
{
    FILE *file = fmemopen(NULL, size + 1, "w+");
    if (!file || fwrite(data, 1, size, file) != size)
        abort();
    for (int i = 0; i < 2; i++) {
        rewind(file);
        input_file_read(sink, "fuzz", file);
    }
    fclose(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The sanitizers write to the descriptor, so their reports are not lost with ours. */
    static FILE *silence;
    FILE *messages = stderr;
    silence = silence ? silence : fopen("/dev/null", "we");
    stderr = silence;
    struct sink sink;
    struct data_source source = {0};
    database_init(&source.database, 0);
    sink_init(&sink, &source, NULL);
    read_twice(&sink, data, size);
    sink_merge(&sink);
    data_source_free(&source);
    sink_free(&sink);
    stderr = messages;
    return 0;
}

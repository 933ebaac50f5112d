#include "tests/support/config_file.h"

#include <ftw.h>
#include <string.h>
#include <unistd.h>

static char folder[] = "/tmp/aslad-config-XXXXXX";
static struct config *loaded;
static char *messages;

int scratch_enter(void **state)
{
    (void)state;
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void forget_load(void)
{
    config_free(loaded);
    free(messages);
    loaded = NULL;
    messages = NULL;
}

int scratch_leave(void **state)
{
    (void)state;
    forget_load();
    return chdir("/") || nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

void save_octets(const char *path, const void *octets, size_t length)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_int_equal(fwrite(octets, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
}

void save_text(const char *path, const char *text)
{
    save_octets(path, text, strlen(text));
}

const struct config *load_file(const char *path)
{
    forget_load();
    size_t length;
    FILE *stream = open_memstream(&messages, &length);
    assert_non_null(stream);
    loaded = config_load(path, stream);
    fclose(stream);
    return loaded;
}

const char *load_messages(void)
{
    return messages;
}

const struct config *accepted(const char *text)
{
    save_text("a.conf", text);
    load_file("a.conf");
    assert_string_equal(messages, "");
    assert_non_null(loaded);
    return loaded;
}

void assert_one_message(const char *start)
{
    if (strncmp(messages, start, strlen(start)) != 0 ||
        strcspn(messages, "\n") + 1 != strlen(messages))
        fail_msg("wanted only: %s\ngot: %s", start, messages);
}

void refused(const char *text, const char *start)
{
    save_text("a.conf", text);
    load_file("a.conf");
    assert_one_message(start);
    assert_null(loaded);
}

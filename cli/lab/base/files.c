#include "cli/lab/base/files.h"

#include "cli/base/complain.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

bool lab_write_file(const char *path, const char *text)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (fd < 0)
        return false;
    bool written = write(fd, text, strlen(text)) == (ssize_t)strlen(text);
    int cause = errno;
    close(fd);
    errno = cause;
    return written;
}

char *lab_read_file(const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    char *text = NULL;
    size_t size = 0;
    if (getdelim(&text, &size, '\0', file) < 0) {
        free(text);
        text = ferror(file) ? NULL : strdup("");
    }
    fclose(file);
    return text;
}

bool lab_set_sysctl(const char *value, const char *format, ...)
{
    char path[128] = "/proc/sys/net/";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path + strlen(path), sizeof path - strlen(path), format, arguments);
    va_end(arguments);
    return lab_write_file(path, value) || errno == ENOENT || REFUSE_ERRNO("%s", path);
}

bool lab_is_program(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode) && access(path, X_OK) == 0;
}

FILE *text_open(struct text *text)
{
    need_memory((text->out = open_memstream(&text->octets, &text->length)) != NULL);
    return text->out;
}

char *text_close(struct text *text)
{
    need_memory(fclose(text->out) == 0);
    return text->octets;
}

static int open_socket(const char *path, bool listens)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    snprintf(name.sun_path, sizeof name.sun_path, "%s", path);
    const struct sockaddr *address = (struct sockaddr *)&name;
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0 || (listens ? bind(fd, address, sizeof name) == 0 && listen(fd, SOMAXCONN) == 0
                           : connect(fd, address, sizeof name) == 0))
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

int lab_connect(const char *path)
{
    return open_socket(path, false);
}

int lab_listen(const char *path)
{
    return open_socket(path, true);
}

bool lab_socket_listens(const char *path)
{
    int fd = lab_connect(path);
    if (fd >= 0)
        close(fd);
    return fd >= 0;
}

/* Loads configurations from a scratch folder, which is the working directory during the tests. */
#ifndef TESTS_SUPPORT_CONFIG_FILE_H
#define TESTS_SUPPORT_CONFIG_FILE_H

#include "common/config/config.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* In each, `settings` begins on line 2. */
#define NET "net = \"49.0001.0000.0000.0001.00\";"
#define TOP(settings) NET "interfaces = ();\n" settings
#define ON_LINK(settings) NET "interfaces = ({ name = \"eth0\";\n" settings "});"
#define IN_TE(settings) ON_LINK("te = {" settings "};")

/* For cmocka_run_group_tests. */
int scratch_enter(void **state);
int scratch_leave(void **state);

void save_octets(const char *path, const void *octets, size_t length);
void save_text(const char *path, const char *text);

/* The result, NULL if it was refused, and its messages last until the next load. */
const struct config *load_file(const char *path);
const char *load_messages(void);

/* These write the text as "a.conf". The first fails the test on any message, even a warning. */
const struct config *accepted(const char *text);
/* There must be just one message, which starts with `start`. */
void refused(const char *text, const char *start);
void assert_one_message(const char *start);

#endif

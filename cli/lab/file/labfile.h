/* Reads a lab file into a plan, and into the checked files of each router. */
#ifndef CLI_LAB_FILE_LABFILE_H
#define CLI_LAB_FILE_LABFILE_H

#include "cli/lab/file/contents.h"

/* Names the folder of FRR's programs, for the routers that have no frr-folder. */
#define FRR_VARIABLE "ASLA_FRR"

/* Prints every error as "FILE:LINE: what is wrong". Call labfile_free whatever the result. */
bool labfile_read(struct labfile *lab, const char *path);
/* The same for a text that this program made. Warnings alone are not printed. */
bool labfile_read_text(struct labfile *lab, const char *name, const char *text);
/* Whether the file has a list of routers, as nothing else that aslactl reads has. */
bool labfile_is_one(const char *path);
void labfile_free(struct labfile *lab);

#endif

/* What `lab status` and `lab list` print. The text is drawn from the JSON. */
#ifndef CLI_LAB_STATUS_H
#define CLI_LAB_STATUS_H

#include "cli/lab/running/session.h"

bool status_print(const struct lab *lab, bool json);
bool status_print_labs(bool json);

#endif

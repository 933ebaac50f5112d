/* What a router's kernel needs before it forwards by labels or by SRv6. */
#ifndef CLI_LAB_RUNNING_FORWARDING_H
#define CLI_LAB_RUNNING_FORWARDING_H

#include "cli/lab/running/session.h"

/*
 * Sets the sysctls for the router's settings, and a rule that gives packets marked N the table of
 * algorithm N. A kernel that lacks MPLS or seg6 is no error. It moves the process to that network.
 */
bool forwarding_prepare(const struct lab *lab, size_t router);

static inline bool has_segments(const struct settings *settings)
{
    return settings->segments.has_mpls || settings->segments.locators.count;
}

#endif

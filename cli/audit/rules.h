/* The rules of audit, those of check among them: how grave each is, its effect and its remedy. */
#ifndef CLI_AUDIT_RULES_H
#define CLI_AUDIT_RULES_H

#include <stddef.h>

/* The gravest first. */
enum severity {
    SEVERITY_UNSET,
    SEVERITY_ERROR,   /* traffic is lost or misled, or routers disagree */
    SEVERITY_WARNING, /* something is not as it was meant, or one step from an error */
    SEVERITY_NOTE,    /* it may well be meant */
    SEVERITY_COUNT,
};

const char *severity_name(enum severity severity);
/* SEVERITY_UNSET for NULL and for any other word. */
enum severity severity_named(const char *name);

struct audit_rule {
    const char *name;
    enum severity severity;
    const char *effect;
    const char *remedy;
    const char *section; /* NULL for a rule of check, whose findings have their own */
};

extern const struct audit_rule audit_rules[];
extern const size_t audit_rule_count;

/* NULL if there is none. */
const struct audit_rule *audit_rule_named(const char *name);

#endif

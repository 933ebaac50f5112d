#include "lib/te/finding.h"

#include <stdarg.h>
#include <stdio.h>

void finding_report(const struct finding_place *place, const char *rule, const char *section,
                    const char *format, ...)
{
    struct finding finding = {rule, section, place->level, place->node, .link = place->link};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding.message, sizeof finding.message, format, arguments);
    va_end(arguments);
    place->sink->report(place->sink->context, &finding);
}

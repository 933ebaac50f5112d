/* Text that is passed over. */
#include "cli/input/printout/text/scan.h"

#include <ctype.h>

/* "RP/0/RP0/CPU0:r1#", "*A:r1#", "me@r1>" or "me@host:~$". */
const char *scan_prompt(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form, (void)fields;
    size_t length = strcspn(text, " <#>$");
    bool starts_well = isalnum((unsigned char)text[0]) || text[0] == '*';
    return starts_well && text[length] && strchr("#>$", text[length]) ? text + length + 1 : NULL;
}

/* "$", "#" or "[me@host ~]$". */
const char *scan_shell(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form, (void)fields;
    text += text[0] == '[' && strchr(text, ']') ? strcspn(text, "]") + 1 : 0;
    size_t length = strspn(text, "$#%");
    return length ? text + length : NULL;
}

/* "{master}" or "[edit]", above a prompt of Junos. */
const char *scan_banner(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form, (void)fields;
    bool is_banner = text[0] == '{' || strncmp(text, "[edit", strlen("[edit")) == 0;
    return is_banner && strchr("}]", text[strlen(text) - 1]) ? text + strlen(text) : NULL;
}

/* Text that says nothing: up to any of the characters that are the form's one word. */
const char *scan_until(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)fields;
    size_t length = strcspn(text, form->words->text);
    return length ? text + length : NULL;
}

/* EOS marks an LSP "H" for a conflict of hostnames, and "U" for unreachable. */
const char *scan_marks(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form, (void)fields;
    for (size_t length; (length = strspn(text, "HU")) > 0 && text[length] == ' ';)
        text += length + 1;
    return text;
}

/* Addresses, areas, system IDs, names, and the text that is passed over. */
#include "cli/input/printout/text/scan.h"
#include "lib/base/vec.h"

enum {
    SYSTEM_ID_TEXT_LENGTH = 14
};

/* `form->size` is the length of an address of the family that is wanted, or 0 for either. */
const char *scan_address(const struct placeholder *form, const char *text, struct fields *fields)
{
    struct id_text copy = {{0}};
    struct prefix address;
    size_t length = 0;
    while (isxdigit((uint8_t)text[length]) || (text[length] && strchr(":./", text[length])))
        length++;
    if (length >= sizeof copy.text)
        return NULL;
    memcpy(copy.text, text, length);
    if (!prefix_parse(copy.text, &address) ||
        (form->size && form->size != family_octets(address.family)))
        return NULL;
    if (form->target == TO_OCTETS)
        return fields_add_octets(fields, address.octets, form->size) ? text + length : NULL;
    fields->address = address;
    fields_set(fields, SLOT_ADDRESS, 0);
    return text + length;
}

/* An address that must have its "/length". */
const char *scan_prefix(const struct placeholder *form, const char *text, struct fields *fields)
{
    const char *end = scan_address(form, text, fields);
    if (!end || !memchr(text, '/', (size_t)(end - text)))
        return NULL;
    fields_set(fields, SLOT_LENGTH, fields->address.length);
    return end;
}

const char *scan_netmask(const struct placeholder *form, const char *text, struct fields *fields)
{
    struct fields mask;
    mask.extent = (struct field_extent){0};
    text = scan_address(form, text, &mask);
    if (!text)
        return NULL;
    struct reader in = reader_of(mask.address.octets, 4);
    uint32_t host_bits = ~read_u32(&in);
    fields_set(fields, SLOT_LENGTH, (uint64_t)__builtin_popcount(~host_bits));
    return host_bits & (host_bits + 1) ? NULL : text;
}

const char *scan_area(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form;
    uint8_t counted[1 + AREA_MAX_LENGTH] = {0};
    while (counted[0] < AREA_MAX_LENGTH && count_hex_digits(text) >= 2) {
        counted[++counted[0]] = (uint8_t)hex_value(text, 2);
        text += 2 + (text[2] == '.');
    }
    bool is_whole = counted[0] && text[-1] != '.' && !isalnum((unsigned char)*text);
    return is_whole && fields_add_octets(fields, counted, 1U + counted[0]) ? text : NULL;
}

bool slice_is_system_id(struct slice slice, system_id *system)
{
    if (slice.length != SYSTEM_ID_TEXT_LENGTH)
        return false;
    *system = 0;
    for (size_t at = 0; at < SYSTEM_ID_TEXT_LENGTH; at += 5) {
        for (size_t i = 0; i < 4; i++)
            if (!isxdigit((unsigned char)slice.text[at + i]) || (at && slice.text[at - 1] != '.'))
                return false;
        *system = *system << 16 | hex_value(slice.text + at, 4);
    }
    return true;
}

bool has_lsp_id(const char *text)
{
    for (const char *dot = strchr(text, '.'); dot; dot = strchr(dot + 1, '.'))
        if (count_hex_digits(dot + 1) == 2 && dot[3] == '-' && count_hex_digits(dot + 4) == 2 &&
            strchr(" \t\v*+'\"", dot[6]))
            return true;
    return false;
}

const char *scan_system(const struct placeholder *form, const char *text, struct fields *fields)
{
    system_id system;
    if (!slice_is_system_id((struct slice){text, strnlen(text, SYSTEM_ID_TEXT_LENGTH)}, &system))
        return NULL;
    return placeholder_store(form, system, fields) ? text + SYSTEM_ID_TEXT_LENGTH : NULL;
}

static bool set_name(struct fields *fields, const char *text, size_t length)
{
    fields->name = (struct slice){text, length};
    fields_set(fields, SLOT_NAME, 0);
    return length > 0 && length <= TLV_MAX_LENGTH;
}

/* Takes ".0a" or "-0a" off the end of a word. */
static bool cut_suffix(const char *text, size_t *length, char mark, enum slot slot,
                       struct fields *fields)
{
    if (*length < 3 || text[*length - 3] != mark || count_hex_digits(text + *length - 2) < 2)
        return false;
    fields_set(fields, slot, hex_value(text + *length - 2, 2));
    *length -= 3;
    return true;
}

/* A hostname or system ID, then as many suffixes as `form->size`: "r1", "r1.00" or "r1.00-00". */
const char *scan_name(const struct placeholder *form, const char *text, struct fields *fields)
{
    if (strspn(text, "-=") > 2) /* a ruled line that seemed to go on in the next */
        return NULL;
    size_t length = strcspn(text, " ");
    while (form->size && length && strchr(",*+", text[length - 1]))
        length--;
    const char *end = text + length;
    if ((form->size > 1 && !cut_suffix(text, &length, '-', SLOT_FRAGMENT, fields)) ||
        (form->size > 0 && !cut_suffix(text, &length, '.', SLOT_PSEUDONODE, fields)))
        return NULL;
    return set_name(fields, text, length) ? end : NULL;
}

const char *scan_command(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form;
    if (!isalpha((unsigned char)*text) && *text != '/')
        return NULL;
    set_name(fields, text, strlen(text));
    return text + fields->name.length;
}

/* A shell's command that has a router show something. */
const char *scan_show(const struct placeholder *form, const char *text, struct fields *fields)
{
    return strstr(text, "show ") || strstr(text, "display ") ? scan_command(form, text, fields)
                                                             : NULL;
}

/* "RP/0/RP0/CPU0:r1#", "*A:r1#", "me@r1>" or "me@host:~$". */
const char *scan_prompt(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form, (void)fields;
    size_t length = strcspn(text, " <#>$");
    bool starts_well = isalnum((unsigned char)text[0]) || text[0] == '*';
    return starts_well && text[length] && strchr("#>$", text[length]) ? text + length + 1 : NULL;
}

bool is_elision(const char *text)
{
    return strstr(text, "...") || strstr(text, "\xe2\x80\xa6") || strcasestr(text, "snip") ||
           strcasestr(text, "omitted") || strcasestr(text, "truncated");
}

/* "<r1>", "[r1]" or "[~r1-isis-1]". */
const char *scan_view(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form, (void)fields;
    size_t length = strcspn(text, " >]");
    bool is_closed =
        (text[0] == '<' && text[length] == '>') || (text[0] == '[' && text[length] == ']');
    return is_closed && length > 1 && !is_elision(text) ? text + length + 1 : NULL;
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

/* Any text, up to one of the characters that are the form's one word. */
const char *scan_until(const struct placeholder *form, const char *text, struct fields *fields)
{
    size_t length = strcspn(text, form->words->text);
    return (form->target == SLOT_NAME ? set_name(fields, text, length) : length) ? text + length
                                                                                 : NULL;
}

/* EOS marks an LSP "H" for a conflict of hostnames, and "U" for unreachable. */
const char *scan_marks(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form, (void)fields;
    for (size_t length; (length = strspn(text, "HU")) > 0 && text[length] == ' ';)
        text += length + 1;
    return text;
}

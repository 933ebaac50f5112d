/* What surrounds the printout of any router: prompts, time stamps and the table of hostnames. */
#include "cli/input/printout/dialects/dialect.h"

const struct rule common_rules[] = {
    {IN(TOP), "$prompt {$command}?", EL_COMMAND, 0},
    {IN(TOP), "$shell $show", EL_COMMAND, 0},
    {IN(TOP), "{show|sho|sh} {isis|router isis} $rest", EL_COMMAND, 0},
    {IN(TOP), "{Mon|Tue|Wed|Thu|Fri|Sat|Sun} $word $any $any:$any:$any{.$any}? {$word}? {$any}?",
     NOISE, 0},
    {IN(TOP), "{Load for five secs:|Time source is|No time source,} $rest", NOISE, 0},
    {IN(TOP), "{=~=~=~|Script started on|Script done on} $rest", NOISE, 0},
    {IN(TOP), "{Last login: $rest|Connection to $word closed $rest}", NOISE, 0},
    {IN(TOP), "{```|~~~} {$word}?", NOISE, 0},
    {IN(TOP), "{---|===}{-|=}*", NOISE, 0},

    /* `show isis hostname` gives the system IDs that the database leaves out. */
    {IN(TOP), "{Level}? System ID {Dynamic}? Hostname {Type|($label)}?", EL_HOSTNAME_TABLE, 0},
    {IN(TOP), "{vrf : $word|IS-IS hostname database:|IS-IS $word hostnames}", ADD, 0},
    {IN(HOSTNAME_TABLE), "{*}? $system $name {Static|Dynamic}?", EL_HOSTNAME_ROW, 0},
    {IN(HOSTNAME_TABLE), "{L}?$any{,$any}? {*}? $system {*}? $name", EL_HOSTNAME_ROW, 0},
    {0},
};

/* Lets aslactl link in a tree that has only the header of cli/lab. */
#include "cli/failure.h"
#include "cli/lab/lab.h"

#if !__has_include("cli/lab/plan.h")
const struct lab_command lab_commands[1];
const size_t lab_command_count = 0;

bool lab_router_socket(const char *router, char *path, size_t size)
{
    (void)path;
    (void)size;
    return REFUSE("no router %s: this build has no labs", router);
}
#endif

/* Any octets as a client's request. It is a known one, or is refused in plain text. */
#include "common/control/request.h"

#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct request request = {.kind = REQUEST_COUNT};
    const char *refusal = request_parse((const char *)data, size, &request);
    if (refusal ? refusal[0] == '\0' : request.kind >= REQUEST_COUNT)
        abort();
    for (; refusal && *refusal; refusal++)
        if (*refusal < ' ' || *refusal > '~' || *refusal == '"')
            abort();
    return 0;
}

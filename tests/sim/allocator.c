/* Counts, and fails, the allocations of lib/. The linker's --wrap brings them here. */
#include "tests/sim/model.h"

#include <malloc.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void __real_free(void *block);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *old, size_t size);
void __wrap_free(void *block);

unsigned allocation_failure_rate;
size_t allocations_failed;
size_t allocated_octets;

static bool must_fail(void)
{
    bool fails = network.in_router && allocation_failure_rate &&
                 random_below(1000) < allocation_failure_rate;
    allocations_failed += fails;
    return fails;
}

static size_t size_of(void *block)
{
    return network.in_router && block ? malloc_usable_size(block) : 0;
}

static void *counted(void *block)
{
    allocated_octets += size_of(block);
    return block;
}

void *__wrap_malloc(size_t size)
{
    return must_fail() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *old, size_t size)
{
    if (must_fail())
        return NULL;
    allocated_octets -= size_of(old);
    return counted(__real_realloc(old, size));
}

void __wrap_free(void *block)
{
    allocated_octets -= size_of(block);
    __real_free(block);
}

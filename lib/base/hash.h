/* Hashing for tables and digests. Tables start from a random seed, so keys cannot be aimed. */
#ifndef LIB_BASE_HASH_H
#define LIB_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline uint64_t hash_number(uint64_t seed, uint64_t number)
{
    /* The product keeps small seeds from cancelling small numbers. */
    uint64_t mixed = (seed + 1) * UINT64_C(0x9e3779b97f4a7c15) + number;
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
    return mixed ^ mixed >> 31;
}

static inline uint64_t hash_octets(uint64_t seed, const void *octets, size_t length)
{
    uint64_t hash = hash_number(seed, length);
    for (size_t at = 0; at < length; at += 8) {
        uint64_t word = 0;
        memcpy(&word, (const uint8_t *)octets + at, length - at < 8 ? length - at : 8);
        hash = hash_number(hash, word);
    }
    return hash;
}

#endif

/* Authentication of PDUs: clear text (ISO 10589), HMAC-MD5 (RFC 5304), HMAC-SHA (RFC 5310). */
#ifndef LIB_WIRE_AUTH_H
#define LIB_WIRE_AUTH_H

#include "lib/base/vec.h"
#include "lib/wire/octets.h"

enum auth_algorithm {
    AUTH_CLEAR_TEXT,
    AUTH_HMAC_MD5,
    AUTH_HMAC_SHA_1,
    AUTH_HMAC_SHA_224,
    AUTH_HMAC_SHA_256,
    AUTH_HMAC_SHA_384,
    AUTH_HMAC_SHA_512,
    AUTH_ALGORITHM_COUNT,
};

/* The first octet of TLV 10. */
enum auth_type {
    AUTH_TYPE_CLEAR_TEXT = 1,
    AUTH_TYPE_CRYPTO = 3,
    AUTH_TYPE_HMAC_MD5 = 54,
};

enum {
    AUTH_KEY_MAX_LENGTH = 254,
    AUTH_MAX_KEYS = 8,
};

struct auth_key {
    enum auth_algorithm algorithm;
    uint16_t id; /* HMAC-SHA only */
    uint8_t length;
    uint8_t secret[AUTH_KEY_MAX_LENGTH];
};

/* The first key signs and any of them verifies. With no keys, PDUs are not authenticated. */
typedef VEC(struct auth_key) keychain;

enum auth_verdict {
    AUTH_ACCEPTED,
    AUTH_MISSING,
    AUTH_NO_SUCH_KEY, /* another algorithm or key ID than any of ours */
    AUTH_WRONG,
};

struct pdu;

/* "clear-text", "hmac-md5", "hmac-sha-1" ... "hmac-sha-512". */
const char *auth_algorithm_name(enum auth_algorithm algorithm);
/* True for the key lengths at which RFC 5310 3.3 and plain HMAC give different digests. */
bool auth_key_length_is_disputed(const struct auth_key *key);

/* The TLV, its digest left blank for auth_sign. Both do nothing without a key. */
size_t auth_tlv_size(const keychain *keys);
void auth_write_tlv(struct writer *out, const keychain *keys);
void auth_sign(struct writer *whole_pdu, const keychain *keys);

enum auth_verdict auth_verify(const struct pdu *pdu, const keychain *keys);
/* Overwrites clear-text passwords in a PDU that is to be shown. The checksum is left alone. */
void auth_hide_passwords(uint8_t *octets, size_t length);

#endif

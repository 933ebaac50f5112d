#include "lib/wire/auth.h"

#include "lib/wire/codes.h"
#include "lib/wire/pdu.h"

#include <nettle/hmac.h>
#include <nettle/memops.h>
#include <nettle/nettle-meta.h>
#include <nettle/version.h>

static const struct {
    const char *name;
    const struct nettle_hash *hash;
    const struct nettle_mac *mac;
    enum auth_type type;
} algorithms[AUTH_ALGORITHM_COUNT] = {
    {"clear-text", NULL, NULL, AUTH_TYPE_CLEAR_TEXT},
    {"hmac-md5", &nettle_md5, &nettle_hmac_md5, AUTH_TYPE_HMAC_MD5},
    {"hmac-sha-1", &nettle_sha1, &nettle_hmac_sha1, AUTH_TYPE_CRYPTO},
    {"hmac-sha-224", &nettle_sha224, &nettle_hmac_sha224, AUTH_TYPE_CRYPTO},
    {"hmac-sha-256", &nettle_sha256, &nettle_hmac_sha256, AUTH_TYPE_CRYPTO},
    {"hmac-sha-384", &nettle_sha384, &nettle_hmac_sha384, AUTH_TYPE_CRYPTO},
    {"hmac-sha-512", &nettle_sha512, &nettle_hmac_sha512, AUTH_TYPE_CRYPTO},
};

/* SHA-224 and SHA-384 have the states of the next larger ones. */
union hash_state {
    struct sha1_ctx sha1;
    struct sha256_ctx sha256;
    struct sha512_ctx sha512;
};

struct hmac {
    const struct nettle_mac *mac;
    union {
        struct hmac_md5_ctx md5;
        struct hmac_sha1_ctx sha1;
        struct hmac_sha256_ctx sha256;
        struct hmac_sha512_ctx sha512;
    } state;
};

/* Of a hash or a MAC. Nettle 4 always gives the whole digest, and no longer takes its length. */
#if NETTLE_VERSION_MAJOR >= 4
#define TAKE_DIGEST(algorithm, state, out) (algorithm)->digest(state, out)
#else
#define TAKE_DIGEST(algorithm, state, out) (algorithm)->digest(state, (algorithm)->digest_size, out)
#endif

const char *auth_algorithm_name(enum auth_algorithm algorithm)
{
    return algorithms[algorithm].name;
}

static enum auth_type type_of(const struct auth_key *key)
{
    return algorithms[key->algorithm].type;
}

static size_t proof_length(const struct auth_key *key)
{
    const struct nettle_hash *hash = algorithms[key->algorithm].hash;
    return hash ? hash->digest_size : key->length;
}

bool auth_key_length_is_disputed(const struct auth_key *key)
{
    return type_of(key) == AUTH_TYPE_CRYPTO && key->length > proof_length(key) &&
           key->length <= algorithms[key->algorithm].hash->block_size;
}

/* The `set_key` of a nettle_mac takes keys of one length only. */
static void hmac_take_secret(struct hmac *hmac, enum auth_algorithm algorithm, struct reader secret)
{
    hmac->mac = algorithms[algorithm].mac;
    if (algorithm == AUTH_HMAC_MD5)
        hmac_md5_set_key(&hmac->state.md5, secret.left, secret.at);
    else if (algorithm == AUTH_HMAC_SHA_1)
        hmac_sha1_set_key(&hmac->state.sha1, secret.left, secret.at);
    else if (algorithm == AUTH_HMAC_SHA_224)
        hmac_sha224_set_key(&hmac->state.sha256, secret.left, secret.at);
    else if (algorithm == AUTH_HMAC_SHA_256)
        hmac_sha256_set_key(&hmac->state.sha256, secret.left, secret.at);
    else if (algorithm == AUTH_HMAC_SHA_384)
        hmac_sha384_set_key(&hmac->state.sha512, secret.left, secret.at);
    else
        hmac_sha512_set_key(&hmac->state.sha512, secret.left, secret.at);
}

static void hmac_start(struct hmac *hmac, const struct auth_key *key)
{
    const struct nettle_hash *hash = algorithms[key->algorithm].hash;
    uint8_t shortened[SHA512_DIGEST_SIZE];
    struct reader secret = reader_of(key->secret, key->length);
    /* RFC 5310 3.3 hashes a key longer than the digest; HMAC only one longer than the block. */
    if (type_of(key) == AUTH_TYPE_CRYPTO && key->length > hash->digest_size) {
        union hash_state state;
        hash->init(&state);
        hash->update(&state, key->length, key->secret);
        TAKE_DIGEST(hash, &state, shortened);
        secret = reader_of(shortened, hash->digest_size);
    }
    hmac_take_secret(hmac, key->algorithm, secret);
}

/* Hashes `in` up to `field`, and then `stand_in` in the field's place. */
static void hmac_replace(struct hmac *hmac, struct reader *in, const uint8_t *field,
                         const uint8_t *stand_in, size_t length)
{
    struct reader before = read_block(in, (size_t)(field - in->at));
    hmac->mac->update(&hmac->state, before.left, before.at);
    hmac->mac->update(&hmac->state, length, stand_in);
    read_block(in, length);
}

/* RFC 5304 2 and RFC 5310 3.3. `field` is where the digest stands in the PDU. */
static void compute_digest(const struct pdu *pdu, const struct auth_key *key, const uint8_t *field,
                           uint8_t *digest)
{
    static const uint8_t zeros[2] = {0};
    static const uint8_t apad[] = {0x87, 0x8f, 0xe1, 0xf3};
    uint8_t filler[SHA512_DIGEST_SIZE] = {0};
    for (size_t i = 0; type_of(key) == AUTH_TYPE_CRYPTO && i < sizeof filler; i++)
        filler[i] = apad[i % sizeof apad];

    struct hmac hmac;
    struct reader in = pdu->whole;
    hmac_start(&hmac, key);
    if (pdu->kind == PDU_LSP) {
        hmac_replace(&hmac, &in, pdu->whole.at + LSP_LIFETIME_OFFSET, zeros, sizeof zeros);
        hmac_replace(&hmac, &in, pdu->whole.at + LSP_CHECKSUM_OFFSET, zeros, sizeof zeros);
    }
    hmac_replace(&hmac, &in, field, filler, proof_length(key));
    hmac.mac->update(&hmac.state, in.left, in.at);
    TAKE_DIGEST(hmac.mac, &hmac.state, digest);
}

size_t auth_tlv_size(const keychain *keys)
{
    if (keys->count == 0)
        return 0;
    size_t id_length = type_of(keys->at) == AUTH_TYPE_CRYPTO ? 2 : 0;
    return TLV_HEADER_LENGTH + 1 + id_length + proof_length(keys->at);
}

void auth_write_tlv(struct writer *out, const keychain *keys)
{
    if (keys->count == 0)
        return;
    const struct auth_key *key = keys->at;
    size_t mark = write_tlv_begin(out, TLV_AUTHENTICATION);
    write_number(out, type_of(key), 1);
    if (type_of(key) == AUTH_TYPE_CRYPTO)
        write_number(out, key->id, 2);
    if (type_of(key) == AUTH_TYPE_CLEAR_TEXT)
        write_octets(out, key->secret, key->length);
    else
        write_zeros(out, proof_length(key));
    write_length_end(out, mark);
}

/* Leaves `value` at the password or digest. False if the TLV is not for this key. */
static bool skip_to_proof(struct reader *value, const struct auth_key *key)
{
    if (read_u8(value) != type_of(key))
        return false;
    if (type_of(key) == AUTH_TYPE_CRYPTO && read_u16(value) != key->id)
        return false;
    return type_of(key) == AUTH_TYPE_CLEAR_TEXT || value->left == proof_length(key);
}

void auth_sign(struct writer *whole_pdu, const keychain *keys)
{
    struct pdu pdu;
    struct reader value;
    if (keys->count == 0 || type_of(keys->at) == AUTH_TYPE_CLEAR_TEXT ||
        pdu_parse(writer_contents(whole_pdu), &pdu) != DROP_NONE ||
        !find_tlv(pdu.tlvs, TLV_AUTHENTICATION, &value) || !skip_to_proof(&value, keys->at))
        return;
    compute_digest(&pdu, keys->at, value.at, whole_pdu->start + (value.at - pdu.whole.at));
}

/* Takes the same time however much of the proof is right. */
static bool proof_is_right(const struct pdu *pdu, const struct auth_key *key, struct reader proof)
{
    uint8_t expected[TLV_MAX_LENGTH] = {0};
    if (type_of(key) == AUTH_TYPE_CLEAR_TEXT)
        memcpy(expected, key->secret, key->length);
    else
        compute_digest(pdu, key, proof.at, expected);
    return memeql_sec(expected, proof.at, proof.left) & (proof.left == proof_length(key));
}

enum auth_verdict auth_verify(const struct pdu *pdu, const keychain *keys)
{
    struct reader value;
    if (keys->count == 0)
        return AUTH_ACCEPTED;
    if (!find_tlv(pdu->tlvs, TLV_AUTHENTICATION, &value))
        return AUTH_MISSING;
    enum auth_verdict verdict = AUTH_NO_SUCH_KEY;
    VEC_EACH (const struct auth_key, key, keys) {
        struct reader proof = value;
        if (!skip_to_proof(&proof, key))
            continue;
        if (proof_is_right(pdu, key, proof))
            return AUTH_ACCEPTED;
        verdict = AUTH_WRONG;
    }
    return verdict;
}

void auth_hide_passwords(uint8_t *octets, size_t length)
{
    struct pdu pdu;
    if (pdu_parse(reader_of(octets, length), &pdu) != DROP_NONE)
        return;
    for (struct tlv tlv; read_tlv(&pdu.tlvs, &tlv);)
        if (tlv.type == TLV_AUTHENTICATION && read_u8(&tlv.value) == AUTH_TYPE_CLEAR_TEXT)
            memset(octets + (tlv.value.at - octets), '*', tlv.value.left);
}

/* Authentication, against digests from Python's hmac module and from other speakers' captures. */
#include "lib/wire/auth.h"
#include "lib/wire/frame.h"
#include "tests/support/lsp_builder.h"

#include <pcap/pcap.h>

#define K32 "kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk"

/*
 * Each is hmac.new(Ko, lsp, hash) over the LSP of lsp_with, with zero for its lifetime and
 * checksum, and Apad (for MD5, zeros) for the digest. Ko is as RFC 5310 3.3 prepares it.
 */
static const struct {
    enum auth_algorithm algorithm;
    bool disputed;
    const char *key;
    const char *digest;
} vectors[] = {
    {AUTH_HMAC_MD5, false, "secret", "e5a928f26830a577c8dc74ac5db7037e"},
    {AUTH_HMAC_MD5, false, K32 "kkkkkkkk", "9940922155a7e16c2e069165c6672828"},
    {AUTH_HMAC_SHA_1, false, "secret", "2ea9ba55020c300534c76bbc899632374b39c842"},
    {AUTH_HMAC_SHA_1, false, K32 K32 K32 "kkkk", "958bec3dcea805dcaa03c443cfe878b69e1cb3d8"},
    {AUTH_HMAC_SHA_224, false, "secret",
     "e78cacfabf40630d14af1ac04236726845db5404de57bd57b4f28ad9"},
    {AUTH_HMAC_SHA_256, false, "secret",
     "d889bdbfc74fed41ed6e1d757800248accba4ec935157a3ed3cba1f235f289f9"},
    {AUTH_HMAC_SHA_256, false, K32,
     "3d7d9b4a60c1e3781261352c753b7865ff36787ca2dbcd18eccf91f6e0c3ba3c"},
    {AUTH_HMAC_SHA_256, true, K32 "kkkkkkkk",
     "ec20b7f38af6ce16161d091c54ec6fea45fe5c150add8a2b0e52c75ae323f85b"},
    {AUTH_HMAC_SHA_384, false, "secret",
     "cfa47278de33625327e0b5d654c1bbafefea7450b076b3608854cee4993e4b9f"
     "bc97bb513ca4864ca2923c0c7749286f"},
    {AUTH_HMAC_SHA_512, false, "secret",
     "75146179c8674c69987ab3ab29037d6ff318514f0ac79994256e4d643689ed1a"
     "57deb0b6187542ffb321b82a29e1a9f22d9c14eaaa9e99b35f945e58934f6445"},
    {AUTH_CLEAR_TEXT, false, "secret", "736563726574"},
};

static struct auth_key key_of(enum auth_algorithm algorithm, uint16_t id, const char *secret)
{
    struct auth_key key = {algorithm, id, .length = (uint8_t)strlen(secret)};
    memcpy(key.secret, secret, key.length);
    return key;
}

static struct pdu lsp_with(struct reader authentication)
{
    return lsp_pdu((struct lsp_header){0x10000, .sequence = 5},
                   hex("%s 137[7231]", hex_text(authentication)));
}

static struct pdu signed_lsp(size_t vector)
{
    static const char *const types[] = {"01", "36", "03 0102"};
    return lsp_with(
        hex("10[%s %s]", types[MIN_OF(vectors[vector].algorithm, 2)], vectors[vector].digest));
}

TEST_FUNCTION(each_algorithm_signs_as_the_rfcs_say)
{
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        struct auth_key key = key_of(vectors[i].algorithm, 0x0102, vectors[i].key);
        keychain keys = {&key, 1, 1};
        uint8_t octets[256];
        struct writer out = writer_of(octets, sizeof octets);
        auth_write_tlv(&out, &keys);
        assert_int_equal(auth_tlv_size(&keys), out.used);
        struct reader blank = lsp_with(writer_contents(&out)).whole;
        out.used = 0;
        write_octets(&out, blank.at, blank.left);
        auth_sign(&out, &keys);
        assert_octets(writer_contents(&out), hex_text(signed_lsp(i).whole));
        assert_int_equal(auth_key_length_is_disputed(&key), vectors[i].disputed);
    }
    assert_string_equal(auth_algorithm_name(AUTH_HMAC_SHA_384), "hmac-sha-384");
}

TEST_FUNCTION(a_digest_covers_all_but_the_lifetime_and_checksum)
{
    for (size_t i = 0; vectors[i].algorithm != AUTH_CLEAR_TEXT; i++) {
        struct auth_key key = key_of(vectors[i].algorithm, 0x0102, vectors[i].key);
        struct pdu pdu = signed_lsp(i);
        for (size_t at = 0; at < pdu.whole.left; at++) {
            uint8_t *octet = (uint8_t *)pdu.whole.at + at;
            *octet ^= 1;
            assert_int_equal(auth_verify(&pdu, &(keychain){&key, 1, 1}) == AUTH_ACCEPTED,
                             at == 10 || at == 11 || at == 24 || at == 25);
            *octet ^= 1;
        }
    }
}

TEST_FUNCTION(any_key_verifies_and_a_refusal_says_why)
{
    struct auth_key keys[] = {key_of(AUTH_HMAC_SHA_1, 7, "secret"),
                              key_of(AUTH_HMAC_SHA_1, 0x0102, "other"),
                              key_of(AUTH_HMAC_SHA_1, 0x0102, "secret")};
    static const enum auth_verdict by_count[] = {AUTH_ACCEPTED, AUTH_NO_SUCH_KEY, AUTH_WRONG,
                                                 AUTH_ACCEPTED};
    struct pdu pdu = signed_lsp(2);
    for (size_t count = 0; count < COUNT_OF(by_count); count++)
        assert_int_equal(auth_verify(&pdu, &(keychain){keys, count, 3}), by_count[count]);
    for (int length = 0; length < 23; length++) {
        pdu = lsp_with(hex("10[%.*s]", 2 * length, hex_text(hex("030102 %s", vectors[2].digest))));
        assert_int_equal(auth_verify(&pdu, &(keychain){keys, 3, 3}), AUTH_NO_SUCH_KEY);
    }
    pdu = lsp_with(hex(" "));
    assert_int_equal(auth_verify(&pdu, &(keychain){keys, 3, 3}), AUTH_MISSING);
}

TEST_FUNCTION(a_password_must_match_whole_and_is_never_shown)
{
    static const char *const offered[] = {"", "61", "616200", "6163", "6162"};
    struct auth_key key = key_of(AUTH_CLEAR_TEXT, 0, "ab");
    struct pdu pdu;
    for (size_t i = 0; i < COUNT_OF(offered); i++) {
        pdu = lsp_with(hex("10[01 %s]", offered[i]));
        assert_int_equal(auth_verify(&pdu, &(keychain){&key, 1, 1}),
                         i == 4 ? AUTH_ACCEPTED : AUTH_WRONG);
    }
    auth_hide_passwords((uint8_t *)pdu.whole.at, pdu.whole.left);
    assert_octets(pdu.tlvs, "10[01 2a2a] 137[7231]");
}

/* Counts the verdicts on a capture's PDUs. The secrets are for hellos, level 1 and level 2. */
static void verify_capture(const char *path, enum auth_algorithm algorithm,
                           const char *const secrets[3], size_t counts[AUTH_WRONG + 1])
{
    char error[PCAP_ERRBUF_SIZE];
    pcap_t *capture = pcap_open_offline(path, error);
    struct pcap_pkthdr *header;
    const uint8_t *octets;
    if (!capture) {
        print_message("skipped: %s\n", error);
        skip();
    }
    while (pcap_next_ex(capture, &header, &octets) == 1) {
        struct frame frame;
        struct pdu pdu;
        if (!frame_parse(reader_of(octets, header->caplen), &frame) ||
            pdu_parse(frame.payload, &pdu) != DROP_NONE)
            continue;
        struct auth_key key = key_of(algorithm, 1, secrets[pdu.kind < PDU_LSP ? 0 : pdu.level]);
        counts[auth_verify(&pdu, &(keychain){&key, 1, 1})]++;
    }
    pcap_close(capture);
}

TEST_FUNCTION(the_digests_of_frr_verify)
{
    size_t counts[AUTH_WRONG + 1] = {0};
    verify_capture(SOURCE_FOLDER "/../shared/captures/frr-hmac-md5.pcap", AUTH_HMAC_MD5,
                   (const char *[]){"test-hello-key", "test-area-key", "test-domain-key"}, counts);
    assert_true(counts[AUTH_ACCEPTED] > 20);
    assert_int_equal(counts[AUTH_WRONG] + counts[AUTH_NO_SUCH_KEY], 0);
}

TEST_FUNCTION(the_digests_of_holo_verify)
{
    static const enum auth_algorithm used[] = {AUTH_CLEAR_TEXT, AUTH_HMAC_MD5, AUTH_HMAC_SHA_256};
    size_t counts[AUTH_WRONG + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(used); i++)
        verify_capture(SOURCE_FOLDER "/../shared/captures/public/holo-vectors.pcap", used[i],
                       (const char *[]){"HOLO", "HOLO", "HOLO"}, counts);
    assert_int_equal(counts[AUTH_ACCEPTED], 5);
    assert_int_equal(counts[AUTH_WRONG], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_algorithm_signs_as_the_rfcs_say),
        TEST(a_digest_covers_all_but_the_lifetime_and_checksum),
        TEST(any_key_verifies_and_a_refusal_says_why),
        TEST(a_password_must_match_whole_and_is_never_shown),
        TEST(the_digests_of_frr_verify),
        TEST(the_digests_of_holo_verify),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

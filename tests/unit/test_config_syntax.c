/* Files as people save them, libconfig's traps, the limits, and trees put together from pieces. */
#include "common/config/file.h"
#include "common/config/source.h"
#include "common/config/tree.h"
#include "tests/support/config_file.h"

#include <string.h>
#include <sys/stat.h>

/* The build names it, since the tests leave the working directory. */
#ifndef SOURCE_FOLDER
#define SOURCE_FOLDER "."
#endif

#define HOST(rest) TOP("hostname = \"r1\";" rest)

static void assert_host(const struct config *config, const char *hostname)
{
    assert_string_equal(load_messages(), "");
    assert_string_equal(config->router.hostname, hostname);
}

static void forgiven_forms(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "\xef\xbb\xbf" HOST(""),
        "# caf\xe9\n/* \xfc \" */" HOST(""),
        "# one\r\n" HOST("\r\n"),
        "# one\r" HOST("\r"),
        HOST("# no newline, and a \" too"),
        HOST("// /* no newline"),
        HOST("multi-part = [22, 135,];"),
        TOP("HostName\xc2\xa0: \"r\" \"1\", OVERLOAD = TRUE; Rules = \"RFC9479\";;"),
        "hostname = \"\\x72\\x31\"" NET "interfaces = [{ name = \"lo\", }, ]",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_host(accepted(texts[i]), "r1");
    assert_host(accepted(TOP("hostname = \"a#b//c/*[d,]\\\"\";")), "a#b//c/*[d,]\"");
}

static void wide_encodings(void **state)
{
    (void)state;
    static const char latin1[] = TOP("hostname = \"z\xfcrich\";\r\n");
    for (unsigned form = 0; form < 8; form++) {
        size_t width = form & 1 ? 4 : 2;
        bool big_endian = form & 2;
        uint8_t octets[4 * sizeof latin1];
        size_t length = 0;
        for (int i = form & 4 ? -1 : 0; i < (int)strlen(latin1); i++) {
            uint32_t point = i < 0 ? 0xfeff : (uint8_t)latin1[i];
            for (size_t j = 0; j < width; j++)
                octets[length++] = (uint8_t)(point >> 8 * (big_endian ? width - 1 - j : j));
        }
        save_octets("a.conf", octets, length);
        assert_host(load_file("a.conf"), "z\xc3\xbcrich");
        save_octets("a.conf", octets, length - 1);
        assert_null(load_file("a.conf"));
        assert_one_message("a.conf:3: the file starts as UTF-16");
    }
    refused(latin1, "a.conf:2: this string is not UTF-8");
}

static void syntax_errors(void **state)
{
    (void)state;
    refused(TOP("/* open\n\noverload = true;"), "a.conf:2: unclosed comment");
    refused(TOP("hostname = \"r1;\noverload = true;"), "a.conf:2: unclosed string");
    refused(TOP("\"\noverload = true;"), "a.conf:2: unclosed string");
    refused(TOP("migration = {\noverload = true;"), "a.conf:2: unclosed bracket: this { has no }");
    refused(TOP("multi-part = [22\n);"), "a.conf:3: found ) where the [ at line 2 needs its ]");
    refused(TOP("multi-part = [22;\noverload = true;"), "a.conf:2: the list that opens at line 2");
    refused(TOP("multi-part = [22\n135];"), "a.conf:3: a comma is missing");
    refused(TOP("}"), "a.conf:2: this } closes nothing");
    refused(TOP("overload true;"), "a.conf:2: an = must follow the key");
    refused(TOP("overload = ;"), "a.conf:2: a value is missing");
    refused(TOP("router-id = 192.0.2.1;"), "a.conf:2: this is not a plain number");
    refused(TOP("hostname = 'r1';"), "a.conf:2: text goes in plain double quotes");
    refused(TOP("hostname = \"a\\x00b\";"), "a.conf:2: a string cannot hold \\x00");
    refused(HOST("\nHOSTNAME = \"r2\";"),
            "a.conf:3: duplicate key \"hostname\": it is also at line 2");
    static const char with_nul[] = TOP("\0overload = true;");
    save_octets("a.conf", with_nul, sizeof with_nul - 1);
    assert_null(load_file("a.conf"));
    assert_one_message("a.conf:2: this is not a text file");
}

static void all_errors_come_at_once_in_line_order(void **state)
{
    (void)state;
    save_text("a.conf", ON_LINK("priority = 128;\nnetwork = nbma;\n") "\nlevle = 1;\n/*");
    assert_null(load_file("a.conf"));
    assert_string_equal(
        load_messages(),
        "a.conf:2: priority must be a whole number from 0 to 127, not 128\n"
        "a.conf:3: this value is not true, false or a number; text goes in double quotes\n"
        "a.conf:5: unknown key \"levle\"; did you mean \"level\"?\n"
        "a.conf:6: unclosed comment: this /* has no */\n");
}

static void other_makers_words_are_understood(void **state)
{
    (void)state;
    static const char *const truths[] = {"yes", "On",  "\"true\"",  "\"YES\"", "1", "enabled",
                                         "no",  "OFF", "\"false\"", "\"off\"", "0", "disable"};
    static const char *const levels[] = {"level-1",      "\"L1\"",           "\"level 1\"",
                                         "level-2-only", "\"level-2-only\"", "L2",
                                         "1-2",          "\"level-1-2\"",    "\"L1/L2\""};
    char text[200];
    for (size_t i = 0; i < COUNT_OF(truths); i++) {
        snprintf(text, sizeof text, TOP("overload = %s; multi-part = %s;"), truths[i], truths[i]);
        const struct settings *router = &accepted(text)->router;
        assert_true(router->overload == (i < 6) && router->multi_part[22] == (i < 6));
    }
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        snprintf(text, sizeof text, TOP("level = %s;"), levels[i]);
        assert_int_equal(accepted(text)->router.levels, LEVEL_1 + i / 3);
    }
    assert_int_equal(accepted(ON_LINK("network = p2p;"))->router.interfaces.at->network,
                     NETWORK_POINT_TO_POINT);
    assert_int_equal(accepted(ON_LINK("network = \"P2P\";"))->router.interfaces.at->network,
                     NETWORK_POINT_TO_POINT);
    refused(TOP("overload = 2;"), "a.conf:2: overload must be true or false, not 2");
    refused(TOP("level = p2p;"), "a.conf:2: level must be");
}

static void a_doubtful_value_loads_and_says_how_it_was_read(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {IN_TE("admin-groups = [0x5];"),
         "0x5 in admin-groups is read as bit number 5; a mask would be [0, 2]"},
        {TOP("lfa = { exclude-any = [\"0X10\"]; };"),
         "0x10 in exclude-any is read as bit number 16; a mask would be [4]"},
        {TOP("admin-group-names = { red = 0x2; };"), "0x2 in red is read as bit number 2"},
        {"interfaces = ();\nnet = \"49.0001.1921.6800.0100\";",
         "net is read as area 49.00 and system ID 0119.2168.0001; is the final .00"},
        {"interfaces = ();\nnet = \"49.0001.0000.0001.00\";",
         "net is read as area 49 and system ID 0001.0000.0001; is a group"},
        {"interfaces = ();\nnet = \"490001000000000100\";", "net is read as area 49.00 and"},
        {IN_TE("max-bandwidth = 1000;"),
         "max-bandwidth is read as 1000 bits per second; give a unit, as in \"1G\""},
        {IN_TE("unreserved-bandwidth = \"1000000\";"), "unreserved-bandwidth is read as 1000000"},
        {IN_TE("delay = 5;"), "delay is read as 5 microseconds; give a unit, as in \"5ms\" or"},
        {IN_TE("min-max-delay = [\"99\", 100];"), "min-max-delay is read as 99 microseconds"},
        {TOP("flex-algo = { definitions = ({ algorithm = 128; max-delay = 1; }); };"),
         "max-delay is read as 1 microsecond;"},
        {TOP("hostname = \"r1 \";"), "hostname is read as \"r1 \""},
        {TOP("hostname = \"\xc2\xa0r1\";"), "hostname is read as"},
        {TOP("authentication = { algorithm = \"cleartext\"; key = \"x \"; };"), "the key begins"},
        {TOP("spf-hook = { command = [\"logger -t spf\"]; };"), "command is read as one program"},
        {NET "interfaces = ({\nname = \"eth0\xe2\x80\x8b\"; });",
         "this string holds an invisible zero-width space (U+200B)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char start[200];
        snprintf(start, sizeof start, "a.conf:2: warning: %s", cases[i][1]);
        save_text("a.conf", cases[i][0]);
        assert_non_null(load_file("a.conf"));
        assert_one_message(start);
    }
    accepted(IN_TE("max-bandwidth = \"1000bps\"; residual-bandwidth = 0; srlgs = [0x10];"));
    accepted(IN_TE("delay = \"5us\"; min-max-delay = [0, 100];"));
    accepted("interfaces = (); net = \"47.0005.80ff.f800.0000.0108.0001.1921.6800.1001.00\";");
    refused(IN_TE("admin-groups = 0x5;"), "a.conf:2: admin-groups must be a list of bit numbers or "
                                          "names, in [ ], not 5; the mask 0x5 would be [0, 2]");
    refused(IN_TE("admin-groups = [0x80000001];"),
            "a.conf:2: each item of admin-groups must be a bit number from 0 to 1023, not "
            "2147483649; the mask 0x80000001 would be [0, 31]");
}

static void foreign_text_is_called_by_its_name(void **state)
{
    (void)state;
    refused("# r1\nnet: 49.0001.0000.0000.0001.00\nlevel: 2\ninterfaces:\n  - name: eth0\n",
            "a.conf:1: this looks like YAML");
    refused("frr version 8.4\n!\ninterface eth0\n description a=b\n ip router isis 1\n",
            "a.conf:1: this looks like an FRR");
    refused("banner motd\n=====\nEOF\nrouter isis 1\n   authentication key 7 c2VjcmV0cw==\n",
            "a.conf:1: this looks like an FRR");
    refused("protocols {\n  isis {\n    interface ge-0/0/0.0;\n  }\n}\n",
            "a.conf:1: this looks like a Junos");
    refused("set protocols isis interface lo0.0 passive\n", "a.conf:1: this looks like a Junos");
    refused("{\n  \"net\": \"49.0001.0000.0000.0001.00\"\n}\n", "a.conf:1: this looks like JSON");
    refused("[isis]\nlevel = 2\n", "a.conf:1: this looks like an INI");
    refused("<?xml version=\"1.0\"?>\n<isis/>\n", "a.conf:1: this looks like XML");
    accepted("net: \"49.0001.0000.0000.0001.00\"\ninterfaces: ()\n");
    refused(TOP("router isis 1\n"), "a.conf:2: an = must follow the key");

    refused(TOP("over\xe2\x80\x8bload = true;"), "a.conf:2: this line has an invisible zero-width");
    refused(TOP("overload = true\xe2\x80\x8b;"), "a.conf:2: this line has an invisible zero-width");
    refused(TOP("overload = true;\xe2\x80\x8b"), "a.conf:2: this line has an invisible zero-width");
    refused(TOP("listen\xe2\x80\x93only = true;"), "a.conf:2: this line has a typographic dash");
}

static void includes(void **state)
{
    (void)state;
    assert_int_equal(mkdir("sub", 0700), 0);
    assert_int_equal(mkfifo("sub/pipe", 0600), 0);
    save_text("sub/outer", "@include \"inner\"");
    save_text("sub/inner", "\xef\xbb\xbf"
                           "hostname = \"r1\"; # no newline");
    assert_host(accepted(TOP("@include \"sub/outer\"")), "r1");
    refused(HOST("\n@include \"sub/outer\""),
            "sub/inner:1: duplicate key \"hostname\": it is also at a.conf:2");
    refused(TOP("@include \"sub/outer\"\nlevel = 0;"), "a.conf:3: level must be");
    save_text("sub/inner", "\n\n\nlevel = 0;");
    refused(TOP("@include \"sub/outer\""), "sub/inner:4: level must be");
    refused(TOP("@include \"sub\""), "a.conf:2: cannot include \"sub\": it is a directory");
    refused(TOP("@include \"sub/pipe\""),
            "a.conf:2: cannot include \"sub/pipe\": it is not a regular");
    refused(TOP("@include \"gone\""), "a.conf:2: cannot include \"gone\": No such file");
    refused(TOP("@include \"./a.conf\""),
            "a.conf:2: cannot include \"./a.conf\": it would include itself");
    refused(TOP("@include sub/outer"), "a.conf:2: a bad include");
    assert_null(load_file("sub"));
    assert_one_message("sub: cannot read the file: it is a directory");
    assert_null(load_file("sub/pipe"));
    assert_one_message("sub/pipe: cannot read the file: it is not a regular file");
}

/* Each repeat is `before`, its number, then `after`. */
static const struct config *load_repeated(const char *start, const char *before, const char *after,
                                          unsigned count, const char *end)
{
    FILE *file = fopen("a.conf", "w");
    assert_non_null(file);
    fputs(start, file);
    for (unsigned i = 0; i < count; i++)
        fprintf(file, "%s%u%s", before, i, after);
    fputs(end, file);
    assert_int_equal(fclose(file), 0);
    return load_file("a.conf");
}

static void limits(void **state)
{
    (void)state;
    assert_null(load_repeated(TOP(""), "#", "\n", SOURCE_MAX_SIZE / 4, ""));
    assert_one_message("a.conf:1: the file is too large: the limit is 4 MiB");
    assert_null(load_repeated(TOP("admin-group-names = {"), "k", "=1;", 40000, "}"));
    assert_one_message("a.conf:2: too many keys in one group: the limit is 256");
    assert_null(load_repeated(TOP("lfa = "), "{k", "=", 100000, ""));
    assert_non_null(strstr(load_messages(), "a.conf:2: brackets nest too deeply"));
    assert_null(load_repeated(IN_TE("") "k = [", "", ",", SOURCE_MAX_VALUES, "]"));
    assert_non_null(strstr(load_messages(), "a.conf:2: too many values: the limit is 100000"));
    save_text("empty", "");
    assert_null(load_repeated(TOP(""), "@include \"empty\" #", "\n", SOURCE_MAX_INCLUDES + 1, ""));
    assert_one_message("a.conf:4098: too many includes");
    assert_null(load_repeated(TOP(""), "k", "=1;\n", 250, ""));
    assert_non_null(strstr(load_messages(), "a.conf: there are more messages"));

    const char *start = NET "interfaces = (\n";
    const char *after = "\"; passive = true; },\n";
    const struct config *most = load_repeated(start, "{ name = \"e", after, MAX_INTERFACES, ")");
    assert_int_equal(most->router.interfaces.count, MAX_INTERFACES);
    assert_null(load_repeated(start, "{ name = \"e", after, MAX_INTERFACES + 1, ")"));
    assert_one_message("a.conf:1026: too many interfaces: the limit is 1024");
}

/* Lays the file's group `own` over its `defaults`, and writes the result to "merged.conf". */
static bool merge_and_write(const char *path, FILE *messages)
{
    struct source *source = source_read(path);
    config_t tree;
    config_init(&tree);
    config_setting_t *root = config_root_setting(&tree);
    const config_setting_t *file = source_root(source);
    assert_true(tree_merge(root, config_setting_get_member(file, "defaults"), NULL));
    assert_true(
        tree_merge(root, config_setting_get_member(file, "own"), (const char *[]){"kind", NULL}));
    assert_non_null(tree_add_string(root, "net", "49.0000.0000.0009.00", NULL));
    assert_non_null(tree_add(root, "interfaces", CONFIG_TYPE_LIST, NULL));
    config_free(config_from_tree(source, root));
    config_free(config_from_tree(source, root));
    FILE *out = fopen("merged.conf", "w");
    assert_true(tree_write(root, out));
    fclose(out);
    bool good = source_report(source, messages);
    config_destroy(&tree);
    source_free(source);
    return good;
}

static void a_merged_tree_reads_back_the_same(void **state)
{
    (void)state;
    assert_int_equal(mkdir("lab", 0700), 0);
    save_text("lab/key", "from-file\n");
    save_text("lab/lab.conf",
              "defaults = { limits = { lsps = 5; database-size = 12345678901; }; overload = true;"
              "authentication = { algorithm = \"cleartext\"; key = \"x\"; }; };"
              "own = { kind = 1; limits = { lsps = 6; }; hostname = \"a\\\"\xc3\xbc\";"
              "overload-on-startup = 12345.678901;"
              "authentication = { algorithm = \"hmac-md5\"; key-file = \"key\"; }; };");
    assert_true(merge_and_write("lab/lab.conf", stderr));
    const struct config *config = load_file("merged.conf");
    assert_host(config, "a\"\xc3\xbc");
    assert_true(config->router.overload);
    assert_int_equal(config->router.limits.lsps, 6);
    assert_int_equal(config->router.limits.database_size, 12345678901);
    assert_int_equal(config->router.overload_on_startup, 12345678901);
    assert_memory_equal(config->router.keys[1].at[0].secret, "from-file", 9);
}

static void a_merged_tree_keeps_its_lines_and_reports_once(void **state)
{
    (void)state;
    save_text("lab.conf",
              "defaults = { limits = {\nlsps = 0; }; };\nown = { limits = {\nlsp = 1; }; };");
    char messages[300] = "";
    FILE *stream = fmemopen(messages, sizeof messages, "w");
    assert_false(merge_and_write("lab.conf", stream));
    fclose(stream);
    assert_string_equal(messages,
                        "lab.conf:2: lsps must be a whole number from 1 to 4000000, not 0\n"
                        "lab.conf:4: unknown key \"lsp\"; did you mean \"lsps\"?\n");
}

static void the_examples_load_without_a_warning(void **state)
{
    (void)state;
    assert_host(load_file(SOURCE_FOLDER "/etc/aslad.conf"), "r1");
    u8_vec page = {0};
    struct stat status;
    assert_null(file_read(SOURCE_FOLDER "/docs/configuration.md", SOURCE_MAX_SIZE, &page, &status));
    assert_true(VEC_ADD(&page, 0));
    size_t examples = 0;
    for (char *at = (char *)page.at; (at = strstr(at, "```conf\n")) != NULL; examples++) {
        char *text = strchr(at, '\n');
        at = strstr(text, "```");
        *at++ = '\0';
        accepted(text);
    }
    assert_true(examples > 0);
    file_forget(&page);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forgiven_forms),
        cmocka_unit_test(wide_encodings),
        cmocka_unit_test(syntax_errors),
        cmocka_unit_test(all_errors_come_at_once_in_line_order),
        cmocka_unit_test(other_makers_words_are_understood),
        cmocka_unit_test(a_doubtful_value_loads_and_says_how_it_was_read),
        cmocka_unit_test(foreign_text_is_called_by_its_name),
        cmocka_unit_test(includes),
        cmocka_unit_test(limits),
        cmocka_unit_test(a_merged_tree_reads_back_the_same),
        cmocka_unit_test(a_merged_tree_keeps_its_lines_and_reports_once),
        cmocka_unit_test(the_examples_load_without_a_warning),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}

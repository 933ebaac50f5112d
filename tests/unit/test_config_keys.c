/* Every key reaches its field, and a bad value is refused at its line. */
#include "tests/support/config_file.h"

#include <string.h>
#include <sys/stat.h>

static const struct te_profile *base_of(const char *text)
{
    return &accepted(text)->router.interfaces.at[0].te.base;
}

static void defaults(void **state)
{
    (void)state;
    const struct config *config = accepted(IN_TE(""));
    assert_int_equal(config->router.system, 1);
    assert_int_equal(config->router.levels, LEVEL_2);
    assert_true(config->kernel.install_routes);
    assert_int_equal(config->kernel.table, 254);
    assert_int_equal(config->kernel.priority, 115);
    assert_int_equal(config->hook.command.count, 0);
    const struct interface_settings *link = &config->router.interfaces.at[0];
    assert_int_equal(link->network, NETWORK_BROADCAST);
    assert_true(link->te.enabled);
    assert_int_equal(link->te.base.applications.standard, 7);
    assert_int_equal(link->te.base.given, 0);
    assert_int_equal(accepted(TOP("lsp-lifetime = 60;"))->router.lsp_refresh, 45 * SECOND);
    assert_int_equal(accepted(TOP("route-table = \"Main\";"))->kernel.table, 254);
}

static void identity_and_switches(void **state)
{
    (void)state;
    const struct config *config = accepted(
        "net = [\"49.0001.0000.0000.00ab.00\", \"49.0002.0000.0000.00AB.00\"]; interfaces = ();"
        "hostname = \"R1\"; router-id = \"192.0.2.1\"; ipv6-router-id = \"2001:db8::1\"; level = "
        "\"1-2\";"
        "install-routes = false; route-table = 4000000000; route-priority = 7; overload = true;"
        "multi-topology = true; overload-on-startup = \"2min\"; purge-origin = false;"
        "multi-part = [22, 135, 242]; rules = \"draft-04\"; leak-to-level-1 = [\"10.0.0.0/8\"];"
        "migration = { stage = \"use-asla\"; lfa = \"asla-only\"; user-63 = \"legacy-flag\"; };");
    const struct settings *router = &config->router;
    assert_int_equal(router->system, 0xab);
    assert_int_equal(router->area_count, 2);
    assert_string_equal(area_text(&router->areas[1]).text, "49.0002");
    assert_string_equal(router->hostname, "R1");
    assert_string_equal(prefix_text(&router->router_id[FAMILY_IPV4]).text, "192.0.2.1/32");
    assert_string_equal(prefix_text(&router->router_id[FAMILY_IPV6]).text, "2001:db8::1/128");
    assert_int_equal(router->levels, LEVEL_1_2);
    assert_false(config->kernel.install_routes || router->purge_origin);
    assert_int_equal(config->kernel.table, 4000000000);
    assert_int_equal(config->kernel.priority, 7);
    assert_true(router->overload && router->multi_topology);
    assert_int_equal(router->overload_on_startup, 120 * SECOND);
    assert_true(router->multi_part[22] && router->multi_part[135] && !router->multi_part[222]);
    assert_int_equal(router->rules, RULES_DRAFT_04);
    assert_string_equal(prefix_text(router->leak_to_level_1.at).text, "10.0.0.0/8");
    assert_int_equal(router->migration.stage, STAGE_USE_ASLA);
    assert_int_equal(router->migration.app[APP_LFA], STAGE_ASLA_ONLY);
    assert_int_equal(router->migration.app[APP_USER_0 + 63], STAGE_LEGACY_FLAG);

    router =
        &accepted(TOP("listen-only = true; ipv6 = false; multi-part = true; level = 1;"))->router;
    assert_true(router->listen_only && !router->ipv6 && router->multi_part[237]);
    assert_int_equal(router->levels, LEVEL_1);
}

static void timers_and_limits(void **state)
{
    (void)state;
    const struct settings *router =
        &accepted(TOP("lsp-size = 1400; lsp-lifetime = \"1h\"; lsp-refresh = 600; "
                      "lsp-generation-interval = 5;"
                      "spf-delay = { initial = 1; short = 20; long = \"1s\"; time-to-learn = 700; "
                      "holddown = 9000; };"
                      "flooding = { burst = 3; lsp-interval = 0.5; receive-window = 9; "
                      "retransmit-interval = 2; };"
                      "limits = { lsps = \"2M\"; database-size = \"8GiB\"; lan-neighbors = 50; };"))
             ->router;
    assert_int_equal(router->lsp_size, 1400);
    assert_int_equal(router->lsp_lifetime, 3600 * SECOND);
    assert_int_equal(router->lsp_refresh, 600 * SECOND);
    assert_int_equal(router->lsp_generation_interval, 5000);
    const struct backoff_settings backoff = {1000, 20000, SECOND, 700000, 9 * SECOND};
    assert_memory_equal(&router->backoff, &backoff, sizeof backoff);
    assert_int_equal(router->flooding.burst, 3);
    assert_int_equal(router->flooding.lsp_interval, 500);
    assert_int_equal(router->flooding.receive_window, 9);
    assert_int_equal(router->flooding.retransmit_interval, 2 * SECOND);
    assert_int_equal(router->limits.lsps, 2000000);
    assert_int_equal(router->limits.database_size, UINT64_C(8) << 30);
    assert_int_equal(router->limits.lan_neighbors, 50);
}

static void interface_keys(void **state)
{
    (void)state;
    const struct interface_settings *link =
        accepted(
            ON_LINK(
                "network = \"point-to-point\"; level = 2; ipv4 = false; metric = 500; priority = 0;"
                "hello-interval = 0.25; hello-multiplier = 4; hello-padding = false; csnp-interval "
                "= 2;"
                "migration = \"asla-only\";"))
            ->router.interfaces.at;
    assert_string_equal(link->name, "eth0");
    assert_int_equal(link->network, NETWORK_POINT_TO_POINT);
    assert_int_equal(link->levels, LEVEL_2);
    assert_true(!link->ipv4 && link->ipv6 && !link->hello_padding && !link->te.enabled);
    assert_int_equal(link->metric, 500);
    assert_int_equal(link->priority, 0);
    assert_int_equal(link->hello_interval, 250000);
    assert_int_equal(link->hello_multiplier, 4);
    assert_int_equal(link->csnp_interval, 2 * SECOND);
    assert_int_equal(link->migration.stage, STAGE_ASLA_ONLY);
    link = accepted(ON_LINK("metric = 0; passive = true; ipv6 = false;"))->router.interfaces.at;
    assert_true(link->passive && link->metric == 0 && !link->ipv6);
}

static void link_attributes(void **state)
{
    (void)state;
    const struct te_profile *base =
        base_of(IN_TE("admin-groups = [0, \"Red\"]; unreserved-bandwidth = \"1G\"; min-max-delay = "
                      "[\"5us\", \"1.001ms\"];"
                      "loss = \"0.5 %\"; anomalous = [\"loss\"]; srlgs = [0x80000000, 7, "
                      "4294967295, 7];") "admin-group-names = { RED = 40; }; multi-part = true;");
    assert_int_equal(base->groups.word[0], 1);
    assert_int_equal(base->groups.word[1], 1 << 8);
    assert_true(base->numbers[ATTR_UNRESERVED_BANDWIDTH][7] == 1e9);
    assert_true(base->numbers[ATTR_MIN_MAX_DELAY][0] == 5);
    assert_true(base->numbers[ATTR_MIN_MAX_DELAY][1] == 1001);
    assert_true(base->numbers[ATTR_LOSS][0] == 0.5);
    assert_int_equal(base->anomalous, 1 << ATTR_LOSS);
    assert_int_equal(base->srlgs.count, 3);
    assert_memory_equal(base->srlgs.at, ((uint32_t[]){7, 0x80000000, UINT32_MAX}), 12);
    base =
        base_of(IN_TE("unreserved-bandwidth = [\"10G\", 5e9, 6e9, 5e9, 4e9, 3e9, 2e9, \"1bps\"];"));
    assert_true(base->numbers[ATTR_UNRESERVED_BANDWIDTH][1] == 5e9);
    assert_true(base->numbers[ATTR_UNRESERVED_BANDWIDTH][7] == 1);

    const struct link_te *te =
        &accepted(IN_TE("applications = [\"any\"]; te-metric = 1;"
                        "overrides = ({ applications = [\"user-1\"]; te-metric = 9; srlgs = []; "
                        "});") "migration = \"asla-only\";")
             ->router.interfaces.at[0]
             .te;
    assert_true(te->any_application && app_set_empty(te->base.applications));
    assert_int_equal(te->overrides.at[0].applications.user, 2);
    assert_int_equal(te->overrides.at[0].given, 1 << ATTR_TE_METRIC);
    assert_true(te->overrides.at[0].srlgs_given && !te->base.srlgs_given);
}

static void applications_by_other_makers_names(void **state)
{
    (void)state;
    const struct te_profile *base =
        base_of(IN_TE("applications = [\"RSVP\", \"sr-te\", \"TI-LFA\", \"flex_algorithm\"];"));
    assert_int_equal(base->applications.standard, 15);
    assert_int_equal(base_of(IN_TE("applications = [srte];"))->applications.standard,
                     1 << APP_SR_POLICY);
    refused(TOP("migration = { sr-te = \"use-asla\"; };"),
            "a.conf:2: unknown key \"sr-te\"; did you mean \"sr-policy\"?");
    refused(IN_TE("applications = [\"yes\"];"), "a.conf:2: each item of applications must be");
}

static void ten_gigabits_however_written(void **state)
{
    (void)state;
    static const char *const forms[] = {
        "10000000000", "10000000000L", "1e10",       "1.0E+10",   "0x2540BE400", "\"10G\"",
        "\"10 Gbps\"", "\"10gbit/s\"", "\"10000M\"", "\"0.01T\"", "\" 1e10 \""};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        char text[200];
        snprintf(text, sizeof text, IN_TE("max-bandwidth = %s;"), forms[i]);
        assert_true(base_of(text)->numbers[ATTR_MAX_BANDWIDTH][0] == 1e10);
    }
}

static void hook_lfa_and_flex_algo(void **state)
{
    (void)state;
    const struct config *config = accepted(TOP(
        "spf-hook = { command = [\"/bin/true\", \"-v\"]; applications = [\"lfa\"]; metric = "
        "\"delay\"; timeout = 2; };"
        "lfa = { exclude-any = [\"red\"]; include-any = [2]; include-all = [3]; };"
        "flex-algo = { lab-participation = [129, 128]; definitions = ({ algorithm = 128; },"
        "{ algorithm = 129; priority = 9; metric = \"min-delay\"; exclude-any = [0];"
        "include-any = [1]; include-all = [2]; exclude-reverse = [3]; include-any-reverse = [4];"
        "include-all-reverse = [5]; exclude-srlgs = [6]; min-bandwidth = \"1G\"; max-delay = 0; "
        "}); };"
        "admin-groups = { red = 1; };"));
    assert_int_equal(config->hook.command.count, 3);
    assert_string_equal(config->hook.command.at[1], "-v");
    assert_null(config->hook.command.at[2]);
    assert_int_equal(config->hook.applications.standard, 1 << APP_LFA);
    assert_int_equal(config->hook.metric, METRIC_DELAY);
    assert_int_equal(config->hook.timeout, 2 * SECOND);
    assert_int_equal(config->router.lfa.exclude_any.word[0], 2);
    assert_int_equal(config->router.lfa.include_any.word[0], 4);
    assert_int_equal(config->router.lfa.include_all.word[0], 8);
    assert_int_equal(config->router.flex_participation.at[0], 128);
    const struct flex_definition_settings *definitions = config->router.flex_definitions.at;
    assert_true(definitions[0].priority == 128 && definitions[0].metric == METRIC_IGP);
    assert_true(definitions[1].priority == 9 && definitions[1].metric == METRIC_MIN_DELAY);
    const struct constraints *rules = &definitions[1].constraints;
    const struct admin_groups *sets[] = {&rules->forward.exclude_any, &rules->forward.include_any,
                                         &rules->forward.include_all, &rules->reverse.exclude_any,
                                         &rules->reverse.include_any, &rules->reverse.include_all};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        assert_int_equal(sets[i]->word[0], 1U << i);
    assert_int_equal(rules->exclude_srlgs.at[0], 6);
    assert_true(rules->min_bandwidth == 1e9 && rules->has_max_delay && rules->max_delay == 0);
    assert_false(definitions[0].constraints.has_max_delay);
}

static void keys_and_key_files(void **state)
{
    (void)state;
    assert_int_equal(mkdir("keys", 0700), 0);
    save_text("keys/new", "\xef\xbb\xbfNew key \r\n");
    save_text("keys/chain.conf",
              "authentication = ({ algorithm = \"HMAC-SHA256\"; key-file = \"new\"; key-id = 7; },"
              "{ algorithm = \"cleartext\"; key = \"Old\"; });");
    const struct settings *router =
        &accepted(TOP("level = \"1-2\";\n@include \"keys/chain.conf\"\n"
                      "level-1-authentication = { algorithm = \"hmac-md5\"; key = \"one\"; };"))
             ->router;
    assert_int_equal(router->keys[0].count, 1);
    assert_int_equal(router->keys[0].at[0].algorithm, AUTH_HMAC_MD5);
    const struct auth_key *keys = router->keys[1].at;
    assert_true(keys[0].algorithm == AUTH_HMAC_SHA_256 && keys[0].id == 7 && keys[0].length == 8);
    assert_memory_equal(keys[0].secret, "New key ", 8);
    assert_true(keys[1].algorithm == AUTH_CLEAR_TEXT && keys[1].length == 3);

    assert_int_equal(mkfifo("keys/pipe", 0600), 0);
    refused(ON_LINK("authentication = { algorithm = \"hmac-md5\"; key-file = \"keys/pipe\"; };"),
            "a.conf:2: cannot read the key-file: it is not a regular file");
    save_text(
        "a.conf",
        TOP("authentication = { algorithm = \"hmac-sha-1\"; key = \"123456789012345678901\"; };"));
    assert_non_null(load_file("a.conf"));
    assert_one_message("a.conf:2: warning: the key is longer than the hmac-sha-1 digest");
}

static void no_message_shows_a_key(void **state)
{
    (void)state;
    static const char *const faults[] = {
        "\"hunter2\"",
        "[\"hunter2\"]",
        "{ algorithm = \"hunter2\"; key = \"x\"; }",
        "{ key = hunter2; }",
        "{ key = \"hunter2; }",
        "{ key = \"a\"hunter2=\"b\"; }",
        "{ key \"hunter2\"; }",
        "{ hunter2; }",
        "{ key = 'hunter2'; }",
        "{ kye = \"hunter2\"; }",
        "{ key-file = \"hunter2\"; }",
        "{ key = [\"hunter2\"]; }",
        "{ key = 20002; }",
        "{ key-id = \"hunter2\"; }",
        "{ key = my hunter2; }",
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        char text[200];
        snprintf(text, sizeof text, TOP("authentication = %s;"), faults[i]);
        save_text("a.conf", text);
        assert_null(load_file("a.conf"));
        assert_non_null(strstr(load_messages(), "a.conf:2: "));
        assert_null(strstr(load_messages(), "hunter2"));
        assert_null(strstr(load_messages(), "20002"));
    }
}

static void bad_router_values(void **state)
{
    (void)state;
    refused("interfaces = ();", "a.conf:1: \"net\" is missing");
    refused(NET, "a.conf:1: \"interfaces\" is missing");
    refused("interfaces = ();\nnet = 49.0001;", "a.conf:2: net must be a NET such as");
    refused("interfaces = (); net = [\"49.0000.0000.0001.00\",\n\"49.0000.0000.0002.00\"];",
            "a.conf:2: every net must have the same system ID");
    refused(TOP("hostnmae = \"r\";"),
            "a.conf:2: unknown key \"hostnmae\"; did you mean \"hostname\"?");
    refused(TOP("listen_only = true;"),
            "a.conf:2: unknown key \"listen_only\"; did you mean \"listen-only\"?");
    refused(TOP("level = 3;"), "a.conf:2: level must be \"1\", \"2\" or \"1-2\", not 3");
    refused(TOP("overload = \"maybe\";"), "a.conf:2: overload must be true or false");
    refused(TOP("router-id = \"::1\";"), "a.conf:2: router-id must be an IPv4 address");
    refused(TOP("route-priority = 0;"), "a.conf:2: route-priority must be a whole number from 1");
    refused(TOP("multi-part = [22,\n1];"), "a.conf:3: each item of multi-part must be 22,");
    refused(TOP("lsp-lifetime = 60.5;"),
            "a.conf:2: lsp-lifetime must be a whole number of seconds");
    refused(TOP("migration = { flex-algo = \"use-asla\"; };"),
            "a.conf:2: flex-algo must be \"asla-only\" or \"legacy-flag\", not \"use-asla\"");
    refused(TOP("leak-to-level-1 = [\"10.1.0.0/8\"];"),
            "a.conf:2: each item of leak-to-level-1 must be a prefix without host bits");
    refused(TOP("spf-hook = { command = \"ls -l\"; };"), "a.conf:2: command must be a list");
    refused(TOP("flex-algo = { definitions = ({ algorithm = 128; },\n{ algorithm = 128; }); };"),
            "a.conf:3: duplicate algorithm 128: it is also defined at line 2");
    refused(TOP("hostname = \"r\"; rules = \"\\x1b[2J\";"),
            "a.conf:2: rules must be \"rfc9479\", \"draft-06\" or \"draft-04\", not \"\\x1b[2J\"");
}

static void bad_link_values(void **state)
{
    (void)state;
    refused(ON_LINK("metric = 4294967306;"),
            "a.conf:2: metric must be a whole number from 1 to 16777215, not 4294967306");
    refused(ON_LINK("metric = 0;"), "a.conf:2: metric must be a whole number from 1");
    refused(ON_LINK("metric = 1.5;"), "a.conf:2: metric must be a whole number");
    refused(ON_LINK("metric = 18446744073709551626;"), "a.conf:2: metric must be a whole number");
    refused(ON_LINK("te-metric = 1;"),
            "a.conf:2: unknown key \"te-metric\" here; it belongs in an interface's te");
    refused(ON_LINK("}, { name = \"eth0\";"),
            "a.conf:2: duplicate interface \"eth0\": it is also at line 1");
#define TIMES_8(text) text text text text text text text text
    refused(ON_LINK("}, { name = \"" TIMES_8("sixteen-letters!") "\";"),
            "a.conf:2: name must be an interface name");
    refused(ON_LINK("}, { name = \"eth0:1\";"), "a.conf:2: name must be an interface name");
    refused(IN_TE("max-bandwidth = \"10GB\";"), "a.conf:2: max-bandwidth must be a rate");
    refused(IN_TE("max-bandwidth = \"1,5G\";"), "a.conf:2: max-bandwidth must be a rate");
    refused(IN_TE("delay = \"10G\";"), "a.conf:2: delay must be a time");
    refused(IN_TE("delay = \"17s\";"), "a.conf:2: delay must be a time");
    refused(IN_TE("delay = 1.5;"), "a.conf:2: delay must be a time");
    refused(IN_TE("loss = \"nan\";"), "a.conf:2: loss must be a percentage from 0 to 50.331642%");
    refused(IN_TE("srlgs = [-1];"), "a.conf:2: each item of srlgs must be a whole number");
    refused(IN_TE("admin-groups = [1024];"),
            "a.conf:2: each item of admin-groups must be a whole number from 0 to 1023");
    refused(IN_TE("admin-groups = [\"rde\"];") "admin-group-names = { red = 0; };",
            "a.conf:2: each item of admin-groups must be a bit number or a name from "
            "admin-group-names, not \"rde\"; did you mean \"red\"?");
    refused(IN_TE("min-max-delay = [200, 100];"),
            "a.conf:2: min-max-delay has its minimum, 200us, above");
    refused(IN_TE("unreserved-bandwidth = [1, 2];"),
            "a.conf:2: unreserved-bandwidth must be a list of eight");
    refused(IN_TE("anomalous = [\"delay\"];"),
            "a.conf:2: delay is marked anomalous but has no value");
    refused(IN_TE("overrides = ({ te-metric = 1; });"), "a.conf:2: \"applications\" is missing");
}

#define DEFINITION(keys) TOP("flex-algo = { definitions = ({ algorithm = 128; " keys " }); };")
#define STEP(bandwidth) "{ bandwidth = \"" bandwidth "\"; metric = 1; }"
#define FAR_END "inter-as = { remote-as = 1; remote-asbr = \"192.0.2.9\"; };"

static void bad_metrics_of_rfc_9843(void **state)
{
    (void)state;
    refused(IN_TE("generic-metrics = ({ type = 2; value = 1; });"), "a.conf:2: type must be 3");
    refused(IN_TE("generic-metrics = ({ type = 128; value = 16777216; });"),
            "a.conf:2: value must");
    refused(
        IN_TE(
            "generic-metrics = ({ type = 3; value = 1; },\n{ type = \"bandwidth\"; value = 1; });"),
        "a.conf:3: duplicate generic metric type 3");
    refused(DEFINITION("metric = \"delay\";"), "a.conf:2: metric must be \"igp\"");
    refused(DEFINITION("metric = \"generic-4\";"), "a.conf:2: metric must be \"igp\"");
    refused(DEFINITION("reference-bandwidth = \"1T\";"),
            "a.conf:2: reference-bandwidth needs metric");
    refused(DEFINITION("granularity = \"1G\";"), "a.conf:2: granularity needs");
    refused(DEFINITION("interface-group = true;"), "a.conf:2: interface-group needs");
    refused(DEFINITION("reference-bandwidth = \"1T\"; bandwidth-thresholds = (" STEP("1G") ");"),
            "a.conf:2: a definition with both");
    refused(DEFINITION("metric = 3; bandwidth-thresholds = (" STEP("2G") ",\n" STEP("1G") ");"),
            "a.conf:3: bandwidth-thresholds must rise");
}

static void bad_inter_as_links_and_members(void **state)
{
    (void)state;
    refused(ON_LINK(FAR_END), "a.conf:2: interface eth0: no hello may cross");
    refused(ON_LINK("inter-as = { remote-as = 1; };"), "a.conf:2: \"remote-asbr\" is missing");
    refused(ON_LINK("inter-as = { remote-as = 1; remote-asbr = \"192.0.2.0/24\"; };"),
            "a.conf:2: remote-asbr must be an IPv4");
    refused(ON_LINK("inter-as = { remote-as = 1; remote-asbr = [\"1.1.1.1\", \"2.2.2.2\"]; };"),
            "a.conf:2: remote-asbr takes one");
    refused(ON_LINK("members = ({ id = 1; },\n{ id = 1; });"), "a.conf:3: duplicate member 1");
    refused(ON_LINK("members = ({ id = 1; name = \"a\"; },\n{ id = 2; name = \"a\"; });"),
            "a.conf:3: duplicate port \"a\": member 1 has it too");
    refused(ON_LINK("members = ({ id = 1; }, { id = 9; te = { overrides = (\n{ applications = "
                    "[\"lfa\"]; delay = 100; }); }; });"),
            "a.conf:3: interface eth0: member 9: ");
    save_text("a.conf", ON_LINK("passive = true;" FAR_END "te = {\nsrlgs = [1]; };"));
    assert_non_null(load_file("a.conf"));
    assert_one_message("a.conf:3: warning: interface eth0: IS-IS has no TLV for the SRLGs");
}

static void a_member_whose_applications_differ_draws_a_warning(void **state)
{
    (void)state;
    save_text("a.conf",
              ON_LINK("members = ({ id = 1;\nte = { applications = [\"flex-algo\"]; te-metric = 1; "
                      "overrides = ({ applications = [\"user-1\"]; te-metric = 2; }); }; });"));
    assert_non_null(load_file("a.conf"));
    assert_one_message("a.conf:3: warning: interface eth0: member 1: its applications differ");
}

static void bad_bfd_and_measure(void **state)
{
    (void)state;
    refused(ON_LINK("bfd = \"fast\";"), "a.conf:2: bfd must be true, false or a group");
    refused(ON_LINK("bfd = { interval = 0; };"), "a.conf:2: interval must be");
    refused(ON_LINK("bfd = { multiplier = 256; };"), "a.conf:2: multiplier must be");
    refused(ON_LINK("te = { measure = \"delay\"; };"), "a.conf:2: measure must be true, false,");
    refused(ON_LINK("te = { measure = { interval = \"1min\"; }; };"), "a.conf:2: a period of 30");
    refused(ON_LINK("te = { measure = { update-interval = 9; }; };"),
            "a.conf:2: update-interval must be");
    refused(ON_LINK("te = { measure = { reuse-below = 9; }; };"), "a.conf:2: reuse-below clears");
    refused(ON_LINK("te = { measure = { anomalous-above = 800; reuse-below = 900; }; };"),
            "a.conf:2: reuse-below must be");
    refused(ON_LINK("members = ({ id = 1; te = { measure = true; }; });"),
            "a.conf:2: a member's values cannot");
}

static void conflicts_between_values_have_their_line(void **state)
{
    (void)state;
    refused(IN_TE("te-metric = 1; overrides = (\n{ applications = [\"user-0\"]; te-metric = 2; },\n"
                  "{ applications = [\"lfa\"];\nte-metric = 3; });"),
            "a.conf:5: ");
    refused(IN_TE("overrides = ({ applications = [\"user-0\"];\nmax-bandwidth = 1e9; });"),
            "a.conf:3: ");
    refused(ON_LINK("\nlevel = 1;"), "a.conf:3: ");
    refused(TOP("lsp-lifetime = 60;\nlsp-refresh = 61;"), "a.conf:3: ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults),
        cmocka_unit_test(identity_and_switches),
        cmocka_unit_test(timers_and_limits),
        cmocka_unit_test(interface_keys),
        cmocka_unit_test(link_attributes),
        cmocka_unit_test(applications_by_other_makers_names),
        cmocka_unit_test(ten_gigabits_however_written),
        cmocka_unit_test(hook_lfa_and_flex_algo),
        cmocka_unit_test(keys_and_key_files),
        cmocka_unit_test(no_message_shows_a_key),
        cmocka_unit_test(bad_router_values),
        cmocka_unit_test(bad_link_values),
        cmocka_unit_test(bad_metrics_of_rfc_9843),
        cmocka_unit_test(bad_inter_as_links_and_members),
        cmocka_unit_test(a_member_whose_applications_differ_draws_a_warning),
        cmocka_unit_test(bad_bfd_and_measure),
        cmocka_unit_test(conflicts_between_values_have_their_line),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}

/* What a router's network is set to, under /proc/sys/net. */
#ifndef CLI_LAB_BASE_SYSCTLS_H
#define CLI_LAB_BASE_SYSCTLS_H

struct sysctl {
    const char *name;
    const char *value;
};

static const struct sysctl router_sysctls[] = {
    {"ipv4/ip_forward", "1"},
    {"ipv4/ip_default_ttl", "255"},
    {"ipv4/conf/all/rp_filter", "0"},
    {"ipv4/conf/default/rp_filter", "0"},
    {"ipv4/conf/lo/rp_filter", "0"},
    {"ipv6/conf/all/disable_ipv6", "0"},
    {"ipv6/conf/all/forwarding", "1"},
    {"ipv6/conf/all/accept_dad", "0"},
    {"ipv6/conf/all/keep_addr_on_down", "1"},
    {"ipv6/conf/default/accept_dad", "0"},
    {"ipv6/conf/default/hop_limit", "255"},
    {"ipv6/conf/default/router_solicitations", "0"},
};

#endif

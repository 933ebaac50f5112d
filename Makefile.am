ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) -DSYSCONFDIR='"$(sysconfdir)"' \
	$(NETTLE_CFLAGS) $(NL_CFLAGS) $(LIBCONFIG_CFLAGS) $(JANSSON_CFLAGS) $(PCAP_CFLAGS) \
	$(SYSTEMD_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -fvisibility=hidden $(WARNING_CFLAGS) $(SAFETY_CFLAGS)
AM_LDFLAGS = -Wl,-z,relro,-z,now -Wl,--as-needed

bin_PROGRAMS =
sbin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
lib_LTLIBRARIES =
noinst_LTLIBRARIES =
check_LTLIBRARIES =
dist_man_MANS =
TESTS =
EXTRA_DIST =
CLEANFILES =

include lib/local.mk
include common/config/local.mk
include common/control/local.mk
include common/report/local.mk
include daemon/local.mk
include cli/local.mk
include cli/lab/local.mk
include etc/local.mk
include systemd/local.mk
include docs/local.mk
include tests/local.mk
